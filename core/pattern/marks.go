package pattern

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"hyperlat/core/internal/fault"
)

// Labels give each point a kind, such as its species: that of point i is
// Names[Codes[i]]. A name may have no point, as after a crop. The zero value
// means no labels.
type Labels struct {
	Names []string
	Codes []int32
}

// NewLabels returns the labels that give point i the name each[i]. The names
// are sorted, by value if all are numbers.
func NewLabels(each []string) Labels {
	l := Labels{Names: []string{}, Codes: make([]int32, len(each))}
	codes := map[string]int32{}
	for i, name := range each {
		code, seen := codes[name]
		if !seen {
			code = int32(len(l.Names))
			codes[name], l.Names = code, append(l.Names, name)
		}
		l.Codes[i] = code
	}
	l.Sort()
	return l
}

// Sort orders the names in place, by value if all are numbers, and changes the codes to match.
func (l Labels) Sort() {
	values := make(map[string]float64, len(l.Names))
	for _, name := range l.Names {
		v, err := strconv.ParseFloat(name, 64)
		if err != nil || !fault.Finite(v) {
			clear(values)
			break
		}
		values[name] = v
	}
	order := func(a, b string) int {
		switch {
		case values[a] < values[b]:
			return -1
		case values[a] > values[b]:
			return 1
		}
		return strings.Compare(a, b)
	}
	if slices.IsSortedFunc(l.Names, order) {
		return
	}
	before := slices.Clone(l.Names)
	slices.SortFunc(l.Names, order)
	moved := make([]int32, len(before))
	for code, name := range before {
		place, _ := slices.BinarySearchFunc(l.Names, name, order)
		moved[code] = int32(place)
	}
	for i, code := range l.Codes {
		l.Codes[i] = moved[code]
	}
}

// Counts returns the number of points that have each name.
func (l Labels) Counts() []int {
	counts := make([]int, len(l.Names))
	for _, code := range l.Codes {
		counts[code]++
	}
	return counts
}

// Code returns the place of name among the names, or an error that lists them.
func (l Labels) Code(name string) (int32, error) {
	if l.Names == nil {
		return 0, fault.Input("the pattern has no labels, so none is %q; give labels when you make it, or name the column of labels when you read it", name)
	}
	code := slices.Index(l.Names, name)
	if composed := norm.NFC.String(name); code < 0 {
		code = slices.IndexFunc(l.Names, func(other string) bool { return norm.NFC.String(other) == composed })
	}
	if code < 0 {
		return 0, fault.Input("the pattern has no label %q; its labels are %s", name, l)
	}
	return int32(code), nil
}

// merged returns the labels with one name, the composed one, for any that differ only in
// Unicode normalisation, as é and e with an accent do. Other names keep their spelling.
func (l Labels) merged() Labels {
	if !slices.ContainsFunc(l.Names, func(name string) bool { return !norm.NFC.IsNormalString(name) }) {
		return l
	}
	var one Labels
	codes, moved := map[string]int32{}, make([]int32, len(l.Names))
	for old, name := range l.Names {
		composed := norm.NFC.String(name)
		code, seen := codes[composed]
		if seen {
			one.Names[code] = composed
		} else {
			code = int32(len(one.Names))
			codes[composed], one.Names = code, append(one.Names, name)
		}
		moved[old] = code
	}
	one.Codes = make([]int32, len(l.Codes))
	for i, code := range l.Codes {
		one.Codes[i] = moved[code]
	}
	return one
}

// listed is the most names in a description.
const listed = 12

// String lists the first names, each with its number of points.
func (l Labels) String() string {
	var parts []string
	for code, count := range l.Counts()[:min(len(l.Names), listed)] {
		name := l.Names[code]
		if strings.ContainsFunc(name, unicode.IsControl) { // A terminal would obey them.
			name = strconv.Quote(name)
		}
		parts = append(parts, fmt.Sprintf("%s (%d)", name, count))
	}
	if more := len(l.Names) - listed; more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(parts, ", ")
}

// Marks are what the points carry besides their positions. Either part may be absent.
type Marks struct {
	Labels Labels
	// Weights has a finite number for each point, of either sign: a volume, a mass or a charge.
	Weights []float64
}

// check returns an error unless the marks suit n points.
func (m Marks) check(n int) error {
	if l := m.Labels; l.Names != nil || l.Codes != nil {
		if len(l.Codes) != n {
			return fault.Input("there are %d labels for %d points; give one for each", len(l.Codes), n)
		}
		if i := slices.IndexFunc(l.Codes, func(code int32) bool { return code < 0 || int(code) >= len(l.Names) }); i >= 0 {
			return fault.Input("point %d, counting from 0, has no label: its code is %d, and there are %d names; give each point a label", i, l.Codes[i], len(l.Names))
		}
		seen := make(map[string]bool, len(l.Names))
		for _, name := range l.Names {
			if seen[name] {
				return fault.Input("two labels are named %q; give each its own name", name)
			}
			seen[name] = true
		}
	}
	if m.Weights != nil && len(m.Weights) != n {
		return fault.Input("there are %d weights for %d points; give one for each", len(m.Weights), n)
	}
	if i := slices.IndexFunc(m.Weights, func(v float64) bool { return !fault.Finite(v) }); i >= 0 {
		return fault.Input("the weight of point %d, counting from 0, is %g; give each point a finite weight", i, m.Weights[i])
	}
	return nil
}

// where returns the marks of the points that are kept.
func (m Marks) where(kept []bool) Marks {
	return Marks{Labels{m.Labels.Names, rows(m.Labels.Codes, 1, kept)}, rows(m.Weights, 1, kept)}
}

// rows returns a copy of the rows, of width values each, that are kept. That of nil is nil.
func rows[T any](values []T, width int, kept []bool) []T {
	if values == nil {
		return nil
	}
	n := 0
	for _, keep := range kept {
		if keep {
			n++
		}
	}
	chosen := make([]T, 0, n*width)
	for i, keep := range kept {
		if keep {
			chosen = append(chosen, values[i*width:][:width]...)
		}
	}
	return chosen
}

// Marks returns the labels and weights. The caller must not change them.
func (p *Pattern) Marks() Marks { return p.marks }

// Labels returns the labels, whose Names are nil if there are none. The caller must not change them.
func (p *Pattern) Labels() Labels { return p.marks.Labels }

// Weights returns a weight for each point, or nil. The caller must not change them.
func (p *Pattern) Weights() []float64 { return p.marks.Weights }

// WithMarks returns the same points with these marks in place of their own. It
// keeps the slices, which the caller must not change afterwards.
func (p *Pattern) WithMarks(m Marks) (*Pattern, error) {
	if err := m.check(p.Len()); err != nil {
		return nil, err
	}
	marked := *p
	marked.marks = Marks{m.Labels.merged(), m.Weights}
	return &marked, nil
}

// Select returns the points that have one of the labels, in the same window and
// with their weights. The other labels' names are gone from the result.
func (p *Pattern) Select(labels ...string) (*Pattern, error) {
	if len(labels) == 0 {
		return nil, fault.Input("no label was given; name at least one to select")
	}
	if err := p.checkCopy(); err != nil {
		return nil, err
	}
	all := p.marks.Labels
	wanted := make([]bool, len(all.Names))
	for _, name := range labels {
		code, err := all.Code(name)
		if err != nil {
			return nil, err
		}
		wanted[code] = true
	}
	kept := make([]bool, p.Len())
	for i, code := range all.Codes {
		kept[i] = wanted[code]
	}
	selected := p.where(kept)
	l := &selected.marks.Labels
	l.Names = nil
	moved := make([]int32, len(all.Names))
	for code, name := range all.Names {
		if wanted[code] {
			moved[code], l.Names = int32(len(l.Names)), append(l.Names, name)
		}
	}
	for i, code := range l.Codes {
		l.Codes[i] = moved[code]
	}
	return selected, nil
}
