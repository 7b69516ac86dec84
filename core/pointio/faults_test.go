package pointio_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

// The points of most files in testdata/faults.
var (
	threeInPlane = []float64{10.5, 20.5, 40.5, 12.5, 25.5, 45.5}
	threeInCube  = []float64{1.5, 2.5, 3.5, 4.5, 1.5, 8.5, 7.5, 6.5, 5.5}
)

// doubts returns the warnings about a file, apart from its lack of a window.
func doubts(p *pattern.Pattern) string {
	return strings.Join(slices.DeleteFunc(p.Warnings(), func(w string) bool { return strings.HasPrefix(w, "no window") }), "\n")
}

// doubtsAre fails unless the warnings have the words, or there are neither.
func doubtsAre(t *testing.T, p *pattern.Pattern, words string) {
	t.Helper()
	if got := doubts(p); !strings.Contains(got, words) || words == "" && got != "" {
		t.Errorf("the warnings are %q, want %q", got, words)
	}
}

func allFrames(t *testing.T, path string, opt pointio.FramesOptions) (all []*pattern.Pattern, err error) {
	for p, err := range pointio.Frames(t.Context(), path, opt) {
		if err != nil {
			return all, err
		}
		all = append(all, p)
	}
	return all, nil
}

func TestFilesThatWereMisread(t *testing.T) {
	for _, c := range []struct {
		name            string
		opt             options
		n, periods      int
		first, upper    []float64
		labels, warning string
	}{
		{name: "mixed_columns.dump", n: 3, first: threeInCube, periods: 2, labels: "1 2 2"},
		{name: "xz.dump", n: 3, first: []float64{1, 1, 2, 3, 3, 2}, upper: []float64{4, 4}, periods: 2, warning: `projection, as by columns=["x", "z"]`},
		{name: "cut_number.dump", n: 3, periods: 3, warning: "last line (12) has no end"},
		{name: "default_element.dump", n: 3, periods: 3, warning: `label="type"`},
		{name: "default_element.dump", opt: options{Label: "type"}, n: 3, periods: 3, labels: "1 2 2"},
		{name: "shrink_wrapped.dump", n: 3, periods: 2, upper: []float64{10, 10, 10.03}},
		{name: "atoms.dump.bz2", n: 3, periods: 3, first: threeInCube},
		{name: "lammps_slab.extxyz", n: 288, periods: 2, upper: []float64{6.8399, 6.8399, 6.84127 / 2}, warning: "centred on them"},
		{name: "template.data", n: 3, periods: 3, first: threeInCube, labels: "1 2 2", warning: "assumed"},
		{name: "POSCAR_fractional", n: 3, periods: 3, first: []float64{0.5, 0.6, 0.7}, upper: []float64{5, 6, 7}},
		{name: "POSCAR_wrapped_species", n: 22, periods: 3, first: []float64{5.12, 9.5, 1.44}, labels: strings.TrimSpace(strings.Repeat("Cu Zr ", 11))},
		{name: "alternates.pdb", n: 4, periods: 3, first: []float64{1, 1, 1, 3, 3, 3, 5, 5, 5, 7, 7, 7}, warning: "2 records of other places"},
		{name: "negative_residue.gro", n: 30, periods: 3, first: []float64{2.245, 1.328, 0.628}, upper: []float64{3, 3, 3}},
		{name: "wide_box.gro", n: 30, periods: 3, upper: []float64{1000, 1000, 1000}},
		{name: "sirgas.geojson", n: 20, warning: "longitude"},
		{name: "seq.geojsons", n: 20, first: []float64{-46.7440892, -15.3247682}, warning: "longitude"},
		{name: "geometry_type.parquet", opt: options{Label: "name"}, n: 3, first: threeInPlane, labels: "a b c"},
		{name: "null_point.parquet", n: 3, first: threeInPlane, warning: "1 of 4 rows have no position"},
		{name: "point_m.parquet", n: 3, first: threeInPlane},
		{name: "lz4_codec.parquet", n: 3, first: threeInPlane},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := testkit.Must(readFixture("faults/"+c.name, c.opt))
			_, upper := p.Window().Bounds()
			if p.Len() != c.n || len(p.Window().Periods()) != c.periods || !floats.EqualApprox(p.Coords()[:len(c.first)], c.first, 1e-14) ||
				c.upper != nil && !floats.EqualApprox(upper, c.upper, 1e-14) || c.labels != "" && labelsOf(p) != c.labels {
				t.Errorf("got %v, from %v", p, p.Coords()[:len(c.first)])
			}
			doubtsAre(t, p, c.warning)
		})
	}
	if p := testkit.Must(readFixture("faults/large_labels.parquet", options{Label: "id"})); !slices.Equal(p.Labels().Names, []string{"1152921504606846977", "1152921504606846978"}) {
		t.Errorf("got %v", p)
	}
	_, err := readFixture("faults/hybrid_unnamed.data", options{})
	testkit.Refused(t, err, "Atoms # hybrid")
	expect(t, strings.Replace(fixture("faults/hybrid_unnamed.data"), "Atoms\n", "Atoms # hybrid\n", 1), options{}, threeInCube...)
}

func TestTrajectoriesThatWereMisread(t *testing.T) {
	for name, sides := range map[string][]float64{
		"cell_after_model.pdb": {10, 11, 12}, "XDATCAR_blank_lines": {10, 10}, "XDATCAR_title": {5, 6, 7}, "unfinished.dump": {10, 10},
	} {
		opt := pointio.FramesOptions{}
		if name == "unfinished.dump" {
			_, err := allFrames(t, "testdata/faults/"+name, opt)
			testkit.Refused(t, err, "frame 2", "stop=-1")
			opt.Stop = new(-1)
		}
		var got []float64
		for _, p := range testkit.Must(allFrames(t, "testdata/faults/"+name, opt)) {
			doubtsAre(t, p, "")
			got = append(got, math.Cbrt(p.Window().Volume()))
			if p.Len() == 3 && !floats.EqualApprox(p.Coords(), threeInCube, 1e-14) {
				t.Errorf("%s has the points %v", name, p.Coords())
			}
		}
		if !floats.EqualApprox(got, sides, 1e-14) {
			t.Errorf("%s has cubes of the sides %v", name, got)
		}
	}
	typed, stored := testkit.Must(allFrames(t, "testdata/faults/time.csv", pointio.FramesOptions{})), testkit.Must(allFrames(t, "testdata/faults/time.parquet", pointio.FramesOptions{}))
	if len(typed) != 3 || !slices.EqualFunc(typed, stored, func(a, b *pattern.Pattern) bool { return slices.Equal(a.Coords(), b.Coords()) }) {
		t.Errorf("the text has the frames %v, and Parquet %v", typed, stored)
	}
}

func TestColumnsOfEveryKindInADump(t *testing.T) {
	// The atoms (0, 2, 1) and (2, 4, 0.5), in the box upright, as each kind of column has them.
	kinds := [3]map[string][2]float64{
		{"x": {0, 2}, "xu": {4, -2}, "xs": {0.25, 0.75}, "xsu": {1.25, -0.25}},
		{"y": {2, 4}, "yu": {10, 4}, "ys": {0.25, 0.5}, "ysu": {-0.75, 0.5}},
		{"z": {1, 0.5}, "zu": {1, 0.5}, "zs": {0.5, 0.25}, "zsu": {0.5, 0.25}},
	}
	for x, xs := range kinds[0] {
		for y, ys := range kinds[1] {
			for z, zs := range kinds[2] {
				content := dump(upright, fmt.Sprintf("%s %s %s\n%v %v %v\n%v %v %v", z, x, y, zs[0], xs[0], ys[0], zs[1], xs[1], ys[1]))
				expect(t, content, options{}, 0, 2, 1, 2, 4, 0.5)
				expect(t, content, options{Columns: []string{z, y}}, 1, 2, 0.5, 4)
			}
		}
	}
	const atoms = "xu yu z\n3.5 4.5 1\n2 1 0.5"
	_, err := read(t, dump(tilted, atoms), options{})
	testkit.Refused(t, err, "different kinds")
	expect(t, dump(strings.Replace(tilted, "pp pp pp", "pp pp ff", 1), atoms), options{}, 3.5, 4.5, 1, 2, 1, 0.5)
}

func TestFacesThatDoNotBoundTheAtoms(t *testing.T) {
	p := expect(t, dump("ms pp sf\n0 4\n0 4\n0 4", "x y z\n-1 1 1\n6 2 -0.5"), options{}, -1, 1, 1, 6, 2, -0.5)
	hasWindow(t, p, window.Spec{Type: "box", Lower: []float64{-1, 0, -0.5}, Upper: []float64{6, 4, 4}, Periodic: []bool{false, true, false}})
	// The edge (2, 1, 2) grows by a quarter.
	p = expect(t, dump(strings.Replace(tilted, "pp pp pp", "pp pp ss", 1), "xs ys zs\n0.5 0.5 1.25\n0.25 0 0"), options{}, 5, 5.25, 2.5, 2, 0, 0)
	testkit.Close(t, "the volume", p.Window().Volume(), 1.25*64, 1e-12)

	const slab = "2\nLattice=\"4 0 0 0 4 0 0 0 4\" pbc=\"T T F\" %s\nC 1 1 -0.75\nC 2 2 %v\n"
	for content, want := range map[string][2]float64{
		fmt.Sprintf(slab, "", 2.25): {-1.25, 2.75}, fmt.Sprintf(slab, "", 5.25): {-0.75, 5.25}, fmt.Sprintf(slab, `Origin="0 0 0"`, 2.25): {-0.75, 4},
	} {
		p := testkit.Must(read(t, content, options{}))
		if lower, upper := p.Window().Bounds(); [2]float64{lower[2], upper[2]} != want {
			t.Errorf("%q gave %v", content, p)
		}
		doubtsAre(t, p, "not periodic")
	}
	expect(t, fmt.Sprintf(slab, "", 2.25), options{Crop: true}, 2, 2, 2.25)
}

func TestCellsInEveryPlaceOfAPDBFile(t *testing.T) {
	const atoms = "ATOM      1 AR    AR A   1       1.500   2.500   3.500\nATOM      2 AR    AR A   2       4.500   1.500   8.500\n"
	for _, form := range []string{"C M A E", "M C A E", "M A C E", "M A E C", "C A END", "C A", "A C END"} {
		content := ""
		for _, side := range []int{10, 11, 12} {
			for _, part := range strings.Fields(form) {
				content += map[string]string{"M": "MODEL        1\n", "A": atoms, "E": "ENDMDL\n", "END": "END\n",
					"C": fmt.Sprintf("CRYST1   %d.000   10.000   10.000  90.00  90.00  90.00 P 1\n", side)}[part]
			}
		}
		var volumes []float64
		for _, p := range testkit.Must(allFrames(t, save(t, "a.pdb", content+"END"), pointio.FramesOptions{})) {
			doubtsAre(t, p, "")
			volumes = append(volumes, p.Window().Volume())
		}
		if !slices.Equal(volumes, []float64{1000, 1100, 1200}) {
			t.Errorf("%s gives the volumes %v", form, volumes)
		}
	}
}

func TestColumnsBeforeTheCoordinatesInXYZ(t *testing.T) {
	for _, c := range []struct {
		row     string
		opt     options
		warning string
	}{
		{"Si 14.0 %g %g %g", options{}, "columns=[2, 3, 4]"},
		{"7 1 %g %g %g", options{Syntax: "shell"}, "--columns 3,4,5"},
		{"7 1 2 %g %g %g 0.5", options{}, "columns=[3, 4, 5]"},
		{"Si 14.0 %g %g %g", options{Columns: []string{"2", "3", "4"}}, ""},
		{"Si %g %g %g 0.5", options{}, ""},
		{"Si %.0f %g %g core", options{}, ""},
		{"Si %.0f %.0f %.0f 1", options{}, ""},
	} {
		content := "3\ncomment\n"
		for x := range slices.Chunk(threeInCube, 3) {
			content += fmt.Sprintf(c.row+"\n", x[0], x[1], x[2])
		}
		c.opt.Window = testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{20, 20, 20}))
		doubtsAre(t, testkit.Must(readAs(t, "a.xyz", content, c.opt)), c.warning)
	}
}

func TestScaleRecordsOfAPDBFile(t *testing.T) {
	for warning, rows := range map[string][2][2]float64{"": {{0.1, 0.057735}, {0, 0.115470}}, "SCALE records": {{0.115470, 0}, {0.057735, 0.1}}} {
		content := "CRYST1   10.000   10.000   10.000  90.00  90.00 120.00 P 1\n"
		for i, row := range rows {
			content += fmt.Sprintf("SCALE%d    %10.6f%10.6f  0.000000        0.00000\n", i+1, row[0], row[1])
		}
		content += "SCALE3      0.000000  0.000000  0.100000        0.00000\n" +
			"ATOM      1 AR    AR A   1       1.500   2.500   3.500\nATOM      2 AR    AR A   2       4.500   1.500   8.500\nEND\n"
		doubtsAre(t, testkit.Must(readAs(t, "a.pdb", content, options{})), warning)
	}
}

func TestHalfPrecisionInParquet(t *testing.T) {
	p := testkit.Must(readFixture("faults/float16.parquet", options{}))
	if want := []float64{-1.5, 0x1p-24, 65504, 0, 0x1p-14, 1 + 0x1p-10}; !slices.Equal(p.Coords(), want) {
		t.Errorf("got %v, want %v", p.Coords(), want)
	}
}

func TestReferenceSystems(t *testing.T) {
	for system, degrees := range map[string]bool{
		"urn:ogc:def:crs:OGC:1.3:CRS84": true, "urn:ogc:def:crs:OGC:1.3:CRS27": true, "EPSG:4612": true, "EPSG:6668": true, "urn:ogc:def:crs:EPSG:6.6:7844": true,
		"http://www.opengis.net/def/crs/EPSG/0/4490": true, "EPSG:9518": true, "ESRI:104903": true, "+proj=longlat +ellps=bessel": true,
		"EPSG:32633": false, "EPSG:3857": false, "EPSG:4087": false, "urn:ogc:def:crs:EPSG::27700": false, "ESRI:102003": false, "+proj=utm +zone=33": false,
		"PROJCRS[a,BASEGEOGCRS[b,ID[EPSG,4326]]]": false,
	} {
		p := expect(t, `{"crs":{"type":"name","properties":{"name":"`+system+`"}},"type":"MultiPoint","coordinates":[[1,2],[3,5]]}`, options{}, 1, 2, 3, 5)
		if strings.Contains(doubts(p), "longitude") != degrees {
			t.Errorf("%s has the warnings %q", system, doubts(p))
		}
	}
}

func TestRefusalsShowTheLineToType(t *testing.T) {
	for name, c := range map[string][2]string{
		"a.gsd": {"\xdf\x65\xdf\x65\xdf\x65\xdf\x65", "hl.Pattern(gsd.hoomd.open(%q)[-1])"},
		"a.dcd": {"T\x00\x00\x00CORD", "MDAnalysis.Universe(%q)"},
		"a.xtc": {"\x00\x00\x07\xcb", "MDAnalysis.Universe(%q)"},
		"a.txt": {"data_a\n_cell_length_a 4\n", "hl.Pattern(pymatgen.core.Structure.from_file(%q))"},
		"a.cif": {strings.Repeat("# citation\n", 999) + "_cell_length_a 4\n", "hl.Pattern(pymatgen.core.Structure.from_file(%q))"},
	} {
		path := save(t, name, c[0])
		_, err := pointio.Read(t.Context(), path, options{})
		testkit.Refused(t, err, fmt.Sprintf(c[1], path))
	}
}
