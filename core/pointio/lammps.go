package pointio

import (
	"io"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
)

// lammpsFrame reads the items of a LAMMPS dump up to "ITEM: ATOMS".
func lammpsFrame(in *lines) (*atoms, error) {
	f := &atoms{
		count:     -1,
		positions: [][3]string{{"x", "y", "z"}, {"xu", "yu", "zu"}, {"xs", "ys", "zs"}, {"xsu", "ysu", "zsu"}},
		scaled:    []string{"xs", "ys", "zs", "xsu", "ysu", "zsu"},
		types:     "type",
		species:   []string{"element", "typelabel", "type"},
	}
	for started := false; ; started = true {
		l, err := in.nextFilled()
		if err == io.EOF && started {
			return nil, fault.Input(`the dump ends on line %d before "ITEM: ATOMS"; it is cut short, or holds no atoms`, l.number-1)
		} else if err != nil {
			return nil, err
		}
		item := strings.Join(strings.Fields(l.text), " ")
		if !started && !strings.HasPrefix(item, "ITEM:") {
			return nil, onLine(l.number, fault.Input(`%.40q stands where "ITEM:" should; correct the number of atoms`, l.text))
		}
		if item == "ITEM: NUMBER OF ATOMS" {
			if l, err = in.nextFilled(); err == nil || err == io.EOF {
				f.count, err = atomCount(l)
			}
		} else if words, ok := strings.CutPrefix(item, "ITEM: BOX BOUNDS"); ok {
			f.cell = new(cell)
			err = f.cell.lammpsBox(in, strings.Fields(words))
		} else if names, ok := strings.CutPrefix(item, "ITEM: ATOMS"); ok {
			if f.names = strings.Fields(names); f.count < 0 || f.cell == nil {
				return nil, onLine(l.number, fault.Input(`the atoms come before "ITEM: NUMBER OF ATOMS" or "ITEM: BOX BOUNDS"; correct the file`))
			}
			if len(f.names) == 0 { // the style "atom" once had no names
				f.names = []string{"id", "type", "xs", "ys", "zs"}
			}
			return f, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// lammpsBox reads the three lines of a box. They are its bounds; or the bounds of
// a tilted box with the tilts xy, xz and yz; or its edges with the origin.
func (c *cell) lammpsBox(in *lines, words []string) error {
	width := 2
	if slices.Contains(words, "abc") {
		width = 4
	} else if slices.Contains(words, "xy") {
		width = 3
	}
	var rows [3][]float64
	for a := range rows {
		l, err := in.nextFilled()
		if err == nil || err == io.EOF {
			rows[a], err = cellNumbers(strings.Fields(l.text), width, l.number)
		}
		if err != nil {
			return err
		}
		if len(words) >= 3 && len(words[len(words)-3+a]) == 2 {
			flags := words[len(words)-3+a] // for each face: periodic, fixed, shrink-wrapped, or that with a minimum
			c.periodic[a] = flags == "pp"
			c.following[a] = [2]bool{flags[0] == 's' || flags[0] == 'm', flags[1] == 's' || flags[1] == 'm'}
		}
	}
	if width == 3 {
		// The bounds enclose the tilted box.
		xy, xz, yz := rows[0][2], rows[1][2], rows[2][2]
		rows[0][0] -= min(0, xy, xz, xy+xz)
		rows[0][1] -= max(0, xy, xz, xy+xz)
		rows[1][0] -= min(0, yz)
		rows[1][1] -= max(0, yz)
		c.basis[1][0], c.basis[2][0], c.basis[2][1] = xy, xz, yz
	}
	for a, row := range rows {
		if width == 4 {
			c.basis[a], c.origin[a] = [3]float64(row), row[3]
		} else {
			c.basis[a][a], c.origin[a] = row[1]-row[0], row[0]
		}
	}
	return nil
}
