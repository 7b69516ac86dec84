package pattern_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// line returns the points 0.5, 1.5, … in [0, 60], each with its whole part as weight and that modulo 3 as label.
func line() (coords []float64, marks pattern.Marks) {
	var names []string
	for i := range 60 {
		coords, marks.Weights, names = append(coords, float64(i)+0.5), append(marks.Weights, float64(i)), append(names, fmt.Sprint(i%3))
	}
	marks.Labels = pattern.NewLabels(names)
	return coords, marks
}

func TestMarksStayWithTheirPoints(t *testing.T) {
	must := func(p *pattern.Pattern, err error) *pattern.Pattern {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	whole, _ := window.NewBox([]float64{0}, []float64{60})
	part, _ := window.NewBox([]float64{10}, []float64{20})
	coords, marks := line()
	frame := pattern.Frame{Trajectory: "run", Index: 4}
	p := must(pattern.FromMarkedData(context.Background(), coords, 1, whole, false, marks)).WithFrame(frame)
	for name, c := range map[string]struct {
		p           *pattern.Pattern
		least, most int
	}{
		"crop":    {must(p.Crop(part)), 10, 10},
		"thin":    {must(p.Thin(0.5, 1)), 10, 50},
		"rescale": {must(must(p.Rescale(2)).Rescale(0.5)), 60, 60},
		"select":  {must(p.Select("2", "1")), 40, 40},
		"warn":    {p.WithWarnings("doubt").WithoutWarnings(), 60, 60},
		"data":    {must(pattern.FromMarkedData(context.Background(), coords, 1, part, true, marks)).WithFrame(frame), 10, 10},
	} {
		labels := c.p.Labels()
		if n := c.p.Len(); n < c.least || n > c.most || len(labels.Codes) != n || len(c.p.Weights()) != n {
			t.Fatalf("%s: %v", name, c.p)
		}
		for i, x := range c.p.Coords() {
			if c.p.Weights()[i] != math.Floor(x) || labels.Names[labels.Codes[i]] != fmt.Sprint(int(x)%3) {
				t.Errorf("%s: the point %g has the weight %g and the label %s", name, x, c.p.Weights()[i], labels.Names[labels.Codes[i]])
			}
		}
		if got, ok := c.p.Frame(); !ok || got != frame {
			t.Errorf("%s: the frame is %v", name, got)
		}
	}
	if _, err := p.Select("Na"); err == nil || !strings.Contains(err.Error(), "0 (20), 1 (20), 2 (20)") {
		t.Errorf("an unknown label gives %v", err)
	}
}

func TestLabelsAreSorted(t *testing.T) {
	for _, c := range [][2][]string{{{"10", "9", "10", "-1"}, {"-1", "9", "10"}}, {{"b", "10", "9", "b"}, {"10", "9", "b"}}} {
		l := pattern.NewLabels(c[0])
		for i, code := range l.Codes {
			if l.Names[code] != c[0][i] || !slices.Equal(l.Names, c[1]) {
				t.Fatalf("%v gives %v and %v", c[0], l.Names, l.Codes)
			}
		}
	}
}

func TestBadMarks(t *testing.T) {
	w, _ := window.NewBox([]float64{0}, []float64{3})
	p, _ := pattern.New([]float64{1, 2}, w)
	for want, marks := range map[string]pattern.Marks{
		"1 labels for 2":  {Labels: pattern.NewLabels([]string{"a"})},
		"has no label":    {Labels: pattern.Labels{Names: []string{"a"}, Codes: []int32{0, 1}}},
		"two labels":      {Labels: pattern.Labels{Names: []string{"a", "a"}, Codes: []int32{0, 1}}},
		"3 weights for 2": {Weights: []float64{1, 2, 3}},
		"is NaN":          {Weights: []float64{1, math.NaN()}},
	} {
		if _, err := p.WithMarks(marks); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
