package pointio

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/internal/outfile"
)

// Write saves p so that Read gives exactly its coordinates. A path ending in
// .npy gives an N × d array, without the window, labels and weights. One in .xyz or
// .extxyz gives extended XYZ, for OVITO and ASE. Any other gives text with all those and the comments,
// separated by tabs for .tsv, spaces for .txt and .dat,
// and otherwise commas. A further .gz compresses the file, which appears whole or
// not at all.
func Write(ctx context.Context, path string, p *pattern.Pattern, comments ...string) error {
	if p == nil {
		return fault.Input("no pattern was given")
	}
	if err := outfile.CheckPointName(path); err != nil {
		return fault.Input("%w", err)
	}
	name, compress := strings.CutSuffix(strings.ToLower(path), ".gz")
	write := func(w io.Writer) error { return WriteText(ctx, w, p, comments...) }
	switch filepath.Ext(name) {
	case ".npy":
		write = func(w io.Writer) error { return writeNPY(ctx, w, p) }
	case ".xyz", ".extxyz":
		write = func(w io.Writer) error { return writeXYZ(ctx, w, p, comments) }
	case ".tsv":
		write = func(w io.Writer) error { return writeText(ctx, w, p, '\t', comments) }
	case ".txt", ".dat":
		write = func(w io.Writer) error { return writeText(ctx, w, p, ' ', comments) }
	}
	return WriteFileContext(ctx, path, func(w io.Writer) error {
		if !compress {
			return write(w)
		}
		packed := gzip.NewWriter(w)
		return fault.First(write(packed), packed.Close())
	})
}

// Unwritten returns a warning if a file of that name would lose the pattern's labels, weights or window.
//
// It is exported for the library's own packages. It keeps working, but new programs should not need it.
func Unwritten(path string, p *pattern.Pattern) []string {
	name := strings.TrimSuffix(strings.ToLower(path), ".gz")
	if strings.HasSuffix(name, "xyz") && !region.FrameOf(p.Window()).Filled {
		return []string{fmt.Sprintf("an XYZ file holds only the box around the window (%v); to keep that, write a .csv file", p.Window())}
	}
	marks := markNames(p)
	if marks == nil || !strings.HasSuffix(name, ".npy") {
		return nil
	}
	return []string{fmt.Sprintf("a .npy file holds the coordinates alone; to keep the %ss, write a .csv file", strings.Join(marks, "s and "))}
}

// WriteText writes p to w as Write does to a .csv file.
func WriteText(ctx context.Context, w io.Writer, p *pattern.Pattern, comments ...string) error {
	if p == nil {
		return fault.Input("no pattern was given")
	}
	return writeText(ctx, w, p, ',', comments)
}

// batch is the number of coordinates written at a time: whole points in any dimension.
const batch = 6 << 10

func writeText(ctx context.Context, w io.Writer, p *pattern.Pattern, separator byte, comments []string) error {
	head, err := ownLines(p)
	if err != nil {
		return err
	}
	for _, comment := range comments {
		for part := range strings.FieldsFuncSeq(comment, func(r rune) bool { return r < ' ' }) {
			head = append(head, "#  "+outfile.DefuseLine(part)) // two spaces, so that none can pass for a line of ours
		}
	}
	cells, err := labelCells(p.Labels().Names)
	if err != nil {
		return err
	}
	d, codes, weights := p.Dim(), p.Labels().Codes, p.Weights()
	head = append(head, strings.Join(slices.Concat(axisNames[:d], markNames(p)), string(separator)), "")
	text := []byte(strings.Join(head, "\n"))
	for i := range p.Len() {
		for _, v := range p.Coords()[i*d:][:d] {
			text = append(strconv.AppendFloat(text, v, 'g', -1, 64), separator)
		}
		if cells != nil {
			text = append(append(text, cells[codes[i]]...), separator)
		}
		if weights != nil {
			text = append(strconv.AppendFloat(text, weights[i], 'g', -1, 64), separator)
		}
		text[len(text)-1] = '\n'
		if len(text) < 64<<10 {
			continue
		}
		if _, err := w.Write(text); err != nil || ctx.Err() != nil {
			return fault.First(err, ctx.Err())
		}
		text = text[:0]
	}
	_, err = w.Write(text)
	return fault.First(err, ctx.Err())
}

var bareLabel = lazily(`^[\pL\d_][\pL\d_.+-]*$`)

// labelCells returns each label as a cell, in quotes unless it is a plain word.
func labelCells(names []string) (cells []string, err error) {
	const longest = 1000 // bytes; quotes are looked for over 4096
	seen := map[string]string{}
	for _, name := range names {
		cell := outfile.Defuse(cellOf(name))
		if other, taken := seen[cell]; taken {
			return nil, fault.Input("the labels %.40q and %.40q differ only in blanks, which a table does not keep; rename one", other, name)
		}
		if len(cell) > longest {
			return nil, fault.Input("the label %.40q is longer than the limit of %d bytes; shorten it", name, longest)
		}
		seen[cell] = name
		if !bareLabel().MatchString(cell) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		cells = append(cells, cell)
	}
	return cells, nil
}
