package pointio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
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
	// Frame is the number, from 0, of a frame; −1 is the last. The default is a
	// trajectory's first frame, or all the rows of a table, with a warning if
	// there are several frames.
	Frame *int `json:"frame" help:"the frame of a trajectory or table, from 1; -1 is the last"`
	// Sheet is the name of a workbook's sheet. The default is the first that is
	// not empty, with a warning if there are more.
	Sheet string `json:"sheet" help:"the name of a workbook's sheet"`
	// Label chooses the column of labels, as Columns does. The default is the
	// species of a file of atoms, and otherwise none.
	Label string `json:"label" help:"the column of labels, by name or number (default: the species of atoms)"`
	// Weight chooses a column of weights.
	Weight string `json:"weight" help:"the column of weights, by name or number"`
	// Skip is the number of lines, or rows of a sheet, to pass over at the start.
	Skip int `json:"skip" help:"the number of lines to pass over at the start of the file"`
	// FrameColumn chooses the column that divides a table into frames. The
	// default is one that is named for a frame, an image or a time.
	FrameColumn string `json:"frame_column" help:"the column that divides a table into frames (default: found by name)"`
	// Encoding is that of text, by its name on the web, such as "windows-1251" or "shift_jis".
	// The default is Unicode, and Windows-1252 where the text is not that.
	Encoding string `json:"encoding" help:"the encoding of text, such as windows-1251 (default: UTF-8, or else Windows-1252)"`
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

// option writes an option's name as the caller would.
func (o ReadOptions) option(name string) string {
	if o.Syntax == "shell" {
		return "--" + strings.ReplaceAll(name, "_", "-")
	}
	return name
}

// everyFrame writes the way to read each frame.
func (o ReadOptions) everyFrame() string {
	switch o.Syntax {
	case "shell":
		return "--frames all"
	case "r":
		return "hl_read_frames"
	}
	return "read_frames"
}

// allButLast writes the way to read each frame but the last.
func (o ReadOptions) allButLast() string {
	if o.Syntax == "shell" {
		return "--frames :-2"
	}
	return o.spell("stop", strconv.Itoa(-1-o.base()))
}

// asked returns all the columns that the options choose.
func (o ReadOptions) asked() []string {
	return slices.DeleteFunc(append([]string{o.Label, o.Weight, o.FrameColumn}, o.Columns...), func(c string) bool { return c == "" })
}

// spell writes an option as the caller would.
func (o ReadOptions) spell(name string, values ...string) string {
	if o.Syntax == "shell" {
		value := strings.Join(values, ",")
		if strings.ContainsAny(value, " ()[]{}#;&<>|*$?!^~\\`") {
			value = "'" + value + "'"
		}
		return strings.TrimSpace(o.option(name) + " " + value)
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
	case o.Skip < 0:
		return fault.Input("skip is %d; give the number of lines to pass over, 0 or more", o.Skip)
	case o.Frame != nil && *o.Frame == 0 && o.base() == 1:
		return fault.Input("the frame is 0; frames count from 1, and -1 is the last")
	}
	_, err := o.charset()
	return err
}
