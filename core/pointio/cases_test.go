package pointio_test

import (
	"context"
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

func readFixture(name string, opt options) (*pattern.Pattern, error) {
	return pointio.Read(context.Background(), filepath.Join("testdata", name), opt)
}

// labelsOf returns the label of each point, with spaces between them.
func labelsOf(p *pattern.Pattern) string {
	var each []string
	for _, code := range p.Labels().Codes {
		each = append(each, p.Labels().Names[code])
	}
	return strings.Join(each, " ")
}

func TestFilesOfOtherPrograms(t *testing.T) {
	p2, p3 := []float64{10.5, 20.5, 40.5, 12.5, 25.5, 45.5}, []float64{1.5, 2.5, 3.5, 4.5, 1.5, 8.5, 7.5, 6.5, 5.5}
	tenth, spots := floats.ScaleTo(make([]float64, 9), 0.1, p3), []float64{1050.5, 2050.5, 4050.5, 1250.5, 2550.5, 4550.5}
	tracked, cube := []float64{19.5, 5.5, 7.5, 35.5, 41.5, 22.5, 19.4, 5.7, 7.8, 35.2, 41.1, 22.6}, []float64{10, 10, 10}
	for _, c := range []struct {
		name            string
		opt             options
		coords, torus   []float64
		labels, warning string
	}{
		{name: "POSCAR", coords: []float64{1, 2, 3, 6, 6, 0.6, 3.5, 4, 4.8, 8.5, 0.4, 1.8, 2, 7.2, 3.6}, torus: []float64{10, 8, 6}, labels: "Fe Fe Fe Fe C"},
		{name: "xy_class.dat", coords: []float64{159, 44, 224, 95, 315, 140, 60, 253, 410, 322, 275, 401}, labels: "1 1 1 2 2 2", warning: "read as labels"},
		{name: "trackpy_frames.csv", coords: tracked, warning: "2 frames (0, 1), and all were laid on top of each other as one pattern; choose one, as in frame=0"},
		{name: "trackpy_frames.csv", opt: options{Frame: new(0)}, coords: tracked[:6]},
		{name: "extra_keys.xyz", coords: p3[:6], torus: cube, labels: "Si O"},
		{name: "degrees.csv", opt: options{Columns: []string{"1", "2"}}, coords: []float64{10.01, 60.02, 10.07, 60.01, 10.04, 60.06}, warning: "project them"},
		{name: "plain_comment.xyz", coords: p3[:6], labels: "Al Al"},
		{name: "trackmate.csv", coords: p2, warning: "two-dimensional"},
		{name: "trackmate.csv", opt: options{Columns: []string{"POSITION_X", "POSITION_Y"}, Label: "TRACK_ID"}, coords: p2, labels: "0 1 2"},
		{name: "cellprofiler.csv", coords: p2, warning: "two-dimensional"},
		{name: "oim_grains.txt", coords: p2},
		{name: "hexrd_grains.out", coords: []float64{0.4, -0.07, 0.3, 0.1, -0.1, -0.2, -0.3, 0.2, 0.05}},
		{name: "thunderstorm_requoted.csv", coords: spots},
		{name: "elyra.txt", coords: spots, warning: "the table ends"},
		{name: "side_by_side.csv", opt: options{Columns: []string{"1", "2"}, Syntax: "shell"}, coords: p2},
		{name: "packing_preamble.dat", coords: tenth, warning: "preamble"},
		{name: "packing_preamble.dat", opt: options{Skip: 3}, coords: tenth},
		{name: "water.gro", coords: tenth, torus: []float64{1, 1, 1}, labels: "OW OW OW"},
		{name: "atoms.pdb", coords: p3, torus: cube, labels: "O O O"},
		{name: "lammps.data", coords: p3, torus: cube, labels: "1 1 1", warning: "all were assumed"},
		{name: "points.geojson", coords: p2, warning: "longitude"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := readFixture("cases/"+c.name, c.opt)
			if err != nil {
				t.Fatal(err)
			}
			if !floats.EqualApprox(p.Coords(), c.coords, 1e-15) || labelsOf(p) != c.labels {
				t.Errorf("got %v with the labels %q", p.Coords(), labelsOf(p))
			}
			if c.torus != nil {
				hasWindow(t, p, window.Spec{Type: "box", Lower: make([]float64, 3), Upper: c.torus, Periodic: []bool{true, true, true}})
			}
			doubts := slices.DeleteFunc(p.Warnings(), func(w string) bool { return strings.HasPrefix(w, "no window") })
			if c.warning == "" && len(doubts) > 0 {
				t.Errorf("got the warnings %q", doubts)
			}
			warns(t, p, c.warning)
		})
	}
	_, err := readFixture("cases/imaged11.map", options{})
	testkit.Refused(t, err, "ImageD11")
	_, err = readFixture("cases/forest.csv", options{Syntax: "shell"})
	testkit.Refused(t, err, "--columns lx,ly or --columns px,py")
}

func TestConesAreReadWhole(t *testing.T) {
	p := testkit.Must(pointio.Read(context.Background(), testkit.Measured(t, "chick_cones.csv"), options{}))
	if got := p.Labels().String(); got != "Red (814), Green (1018), Blue (538), Violet (446), Double (1711)" {
		t.Errorf("the labels are %s", got)
	}
}

func TestStructuresAgreeWithASE(t *testing.T) {
	var all []struct {
		File            string
		Frame           int
		Cell, Positions [][]float64
		PBC             []bool
		Symbols         []string
	}
	if err := json.Unmarshal([]byte(fixture("ase/expected.json")), &all); err != nil || len(all) < 16 {
		t.Fatal(len(all), err)
	}
	for _, want := range all {
		t.Run(want.File, func(t *testing.T) {
			p, err := readFixture("ase/"+want.File, options{Frame: &want.Frame})
			if err != nil {
				t.Fatal(err)
			}
			cell := testkit.Must(window.New(window.Spec{Type: "cell", Basis: want.Cell, Periodic: want.PBC}))
			const rounding = 1e-12
			if !floats.EqualApprox(slices.Concat(p.Window().Periods()...), slices.Concat(cell.Periods()...), rounding) || math.Abs(p.Window().Volume()/cell.Volume()-1) > rounding {
				t.Errorf("the window is %v, want %v", p.Window(), cell)
			}
			for _, x := range want.Positions {
				p.Window().Wrap(x)
			}
			if !floats.EqualApprox(p.Coords(), slices.Concat(want.Positions...), rounding) || labelsOf(p) != strings.Join(want.Symbols, " ") {
				t.Errorf("got %v and %s, want %v and %v", p.Coords(), labelsOf(p), want.Positions, want.Symbols)
			}
		})
	}
}
