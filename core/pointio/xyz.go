package pointio

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

var xyzKey = lazily(`(\w+)\s*=\s*("[^"]*"|'[^']*'|\{[^}]*\}|\[(?:[^\[\]]|\[[^\]]*\])*\]|\S+)`)

// xyzKeys returns the values on a frame's second line, split into items, under
// their keys in lower case.
func xyzKeys(comment string) map[string][]string {
	keys := map[string][]string{}
	for _, pair := range xyzKey().FindAllStringSubmatch(comment, -1) {
		keys[strings.ToLower(pair[1])] = strings.FieldsFunc(pair[2], func(r rune) bool { return strings.ContainsRune(" \t,:\"'[]{}", r) })
	}
	return keys
}

// isXYZ tells XYZ from a table, which point clouds also call .xyz.
func isXYZ(name, first, second string) bool {
	if !isDigits(first) {
		return false
	}
	keys := xyzKeys(second)
	return keys["lattice"] != nil || keys["properties"] != nil || strings.HasSuffix(name, ".xyz") || strings.HasSuffix(name, ".extxyz")
}

// xyzFrame reads the two lines that begin a frame of plain or extended XYZ.
func xyzFrame(in *lines) (*frame, error) {
	l, err := in.nextFilled()
	if err != nil {
		return nil, err
	}
	f := &frame{positions: [][3]string{{"x", "y", "z"}}}
	if f.count, err = atomCount(l); err != nil {
		return nil, err
	}
	if l, err = in.next(); err != nil && err != io.EOF {
		return nil, err
	}
	keys := xyzKeys(l.text)
	if f.names, err = xyzNames(keys["properties"], in); err != nil {
		return nil, onLine(l.number, err)
	}
	if keys["lattice"] == nil {
		return f, nil
	}
	lattice, err := cellNumbers(keys["lattice"], 9, l.number)
	if err != nil {
		return nil, err
	}
	if keys["origin"] != nil {
		origin, err := cellNumbers(keys["origin"], 3, l.number)
		if err != nil {
			return nil, err
		}
		f.origin = [3]float64(origin)
	}
	flags := keys["pbc"]
	if flags == nil {
		flags = []string{"T", "T", "T"}
	}
	for a := range f.basis {
		if len(flags) == 3 {
			f.periodic[a], err = strconv.ParseBool(flags[a])
		}
		if len(flags) != 3 || err != nil {
			return nil, onLine(l.number, fault.Input(`pbc is %.40q; give three flags, as in pbc="T T F"`, strings.Join(flags, " ")))
		}
		f.basis[a] = [3]float64(lattice[3*a:])
	}
	f.hasCell = f.basis != [3][3]float64{} // an isolated molecule has a lattice of zeros
	return f, nil
}

// xyzNames names the columns from the triples name:type:width of "Properties".
// Without those, a species and x, y, z begin each row.
func xyzNames(properties []string, in *lines) (names []string, err error) {
	if properties == nil {
		if err := in.fill(); err != nil {
			return nil, err
		}
		first, _ := in.firstTwo()
		names = []string{"species", "x", "y", "z"}
		if width := len(split(first, ' ')); width == 3 && isNumber(split(first, ' ')[0]) {
			return names[1:], nil
		} else if width > 4 {
			names = append(names, make([]string, width-4)...)
		}
		return names, nil
	}
	for property := range slices.Chunk(properties, 3) {
		width, err := strconv.Atoi(property[len(property)-1])
		if len(property) != 3 || err != nil || width < 1 || width > 10000-len(names) {
			return nil, fault.Input("Properties has %.40q where name:type:width should stand; correct the file", strings.Join(property, ":"))
		}
		for i := range width {
			switch name := strings.ToLower(property[0]); {
			case (name == "pos" || name == "positions") && width <= 3:
				names = append(names, axisNames[i])
			case width == 1:
				names = append(names, property[0])
			default:
				names = append(names, fmt.Sprintf("%s_%d", property[0], i))
			}
		}
	}
	return names, nil
}
