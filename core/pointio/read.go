package pointio

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// ReadOptions are the options of Read.
type ReadOptions struct {
	// Window is where the points were observed. The default is the window that
	// the file holds, or else the bounding box, with a warning.
	Window window.Window `json:"window"`
	// Columns chooses the coordinates, in order. Digits are a column's number,
	// from 0; anything else, and anything in quotes, is its name. The default is
	// to find the coordinates by their names.
	Columns []string `json:"columns" help:"the coordinates, by name or by number from 1 (default: found by name)"`
	// Crop leaves out the points outside the window, which are otherwise an error.
	Crop bool `json:"crop" help:"leave out the points outside the window"`
	// Decimal is "." or ",", for text that does not show which mark is the
	// decimal one. The other may then group thousands.
	Decimal string `json:"decimal" help:"the decimal mark, . or , (default: found from the numbers)"`
	// Frame is the number, from 0, of the frame of an XYZ file or a LAMMPS dump;
	// −1 is the last. The default is the first, with a warning if there are more.
	Frame *int `json:"frame" help:"the frame of an XYZ file or a LAMMPS dump, from 1; -1 is the last"`
	// Sheet is the name of a workbook's sheet. The default is the first that is
	// not empty, with a warning if there are more.
	Sheet string `json:"sheet" help:"the name of a workbook's sheet"`
	// Syntax is the caller's: "python" (the default), "r" or "shell". Messages
	// spell options in it, and in the last two columns and frames count from 1.
	Syntax string `json:"syntax"`
}

// base returns the number of the first column or frame.
func (o ReadOptions) base() int {
	if o.Syntax == "r" || o.Syntax == "shell" {
		return 1
	}
	return 0
}

// spell writes an option as the caller would.
func (o ReadOptions) spell(name string, values ...string) string {
	if o.Syntax == "shell" {
		value := strings.Join(values, ",")
		if strings.ContainsAny(value, " ()[]#;&<>|*$") {
			value = "'" + value + "'"
		}
		return strings.TrimSpace("--" + name + " " + value)
	}
	values = slices.Clone(values)
	for i, v := range values {
		if _, err := strconv.Atoi(v); err != nil {
			values[i] = strconv.Quote(v)
		}
	}
	forms := [3]string{"%s=True%s", "%s=%s", "%s=[%s]"}
	if o.Syntax == "r" {
		forms = [3]string{"%s = TRUE%s", "%s = %s", "%s = c(%s)"}
	}
	return fmt.Sprintf(forms[min(len(values), 2)], name, strings.Join(values, ", "))
}

func (o ReadOptions) check() error {
	switch {
	case !slices.Contains([]string{"", "python", "r", "shell"}, o.Syntax):
		return fault.Input("syntax is %q; use python, r or shell", o.Syntax)
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return fault.Input(`decimal is %q; use "." or ","`, o.Decimal)
	case len(o.Columns) > 3:
		return fault.Input("%d columns were chosen; choose 1, 2 or 3, one for each axis", len(o.Columns))
	case o.Frame != nil && *o.Frame == 0 && o.base() == 1:
		return fault.Input("the frame is 0; frames count from 1, and -1 is the last")
	}
	return nil
}

// reading is one file being read: the options, and what has been found.
type reading struct {
	ReadOptions
	coords   []float64
	dim      int
	held     window.Window // the file's own window
	warnings []string
}

func (r *reading) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// Read returns the pattern in a file. Points beyond a periodic face are
// wrapped, and points that only the file's rounding puts outside the window are
// moved to its boundary. Doubts become the pattern's warnings.
func Read(ctx context.Context, path string, opt ReadOptions) (p *pattern.Pattern, err error) {
	if err := opt.check(); err != nil {
		return nil, err
	}
	err = withSource(ctx, path, func(s *source) error {
		p, err = read(ctx, s, opt)
		return err
	})
	return p, err
}

func read(ctx context.Context, s *source, opt ReadOptions) (*pattern.Pattern, error) {
	r := &reading{ReadOptions: opt}
	if err := r.parse(ctx, s); err != nil {
		return nil, err
	}
	w := r.Window
	if w == nil {
		w = r.held
	}
	if w != nil && w.Dim() != r.dim {
		return nil, fault.Input("the points have %d coordinates but the window (%v) has %d; give another window, or choose the columns, as in %s",
			r.dim, w, w.Dim(), r.spell("columns", axisNames[:w.Dim()]...))
	}
	outside, err := r.settle(ctx, w)
	if err != nil {
		return nil, err
	}
	p, err := pattern.FromData(ctx, r.coords, r.dim, w, r.Crop && outside)
	if err != nil && outside && !r.Crop {
		return nil, fmt.Errorf("%w with %s", err, r.spell("crop"))
	} else if err != nil {
		return nil, err
	}
	return p.WithWarnings(r.warnings...), nil
}

var axisNames = []string{"x", "y", "z"}

// parse tells the format from the first bytes, and reads it.
func (r *reading) parse(ctx context.Context, s *source) error {
	start, _ := s.Peek(1024)
	begins := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	for magic, what := range foreignFormats {
		if begins(magic) {
			return fault.Input("the file is %s; save the points as text, .npy or .xlsx, plain or under gzip", what)
		}
	}
	if begins("PK\x03\x04") {
		return fault.First(r.refuseFrame(), r.workbook(ctx, s))
	}
	if r.Sheet != "" {
		return fault.Input("a sheet was chosen, but the file is no .xlsx workbook; leave out %s", r.spell("sheet", r.Sheet))
	}
	if begins(npyMagic) {
		return fault.First(r.refuseFrame(), r.npy(s))
	}
	in, err := newLines(ctx, s)
	if err != nil {
		return err
	}
	switch first, second := in.firstTwo(); {
	case strings.HasPrefix(first, "ITEM:"):
		return r.trajectory(ctx, in, lammpsFrame)
	case isXYZ(s.name, first, second):
		return r.trajectory(ctx, in, xyzFrame)
	}
	return fault.First(r.refuseFrame(), r.delimited(ctx, in, 0))
}

// foreignFormats names, by their first bytes, files that users may try.
var foreignFormats = map[string]string{
	"\xd0\xcf\x11\xe0": "an old .xls or an encrypted workbook",
	"\x89HDF":          "HDF5",
	"MATLAB 5.0 MAT":   "a MATLAB .mat file",
	"MATLAB 7.3 MAT":   "a MATLAB .mat file",
	"PAR1\x15":         "Parquet",
	"BZh91AY":          "compressed with bzip2",
	"\xfd7zXZ":         "compressed with xz",
	"\x28\xb5\x2f\xfd": "compressed with zstd",
	"%PDF-":            "a PDF",
}

func (r *reading) refuseFrame() error {
	if r.Frame == nil || *r.Frame == r.base() || *r.Frame == -1 {
		return nil
	}
	return fault.Input("frame %d was chosen, but only XYZ files and LAMMPS dumps have frames; leave out the option", *r.Frame)
}
