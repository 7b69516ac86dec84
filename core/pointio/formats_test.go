package pointio_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

func fixture(name string) string {
	return string(testkit.Must(os.ReadFile(filepath.Join("testdata", name))))
}

func TestArraysFromNumPy(t *testing.T) {
	for _, name := range []string{"plain.npy", "float32.npy", "fortran_big_endian.npy", "structured.npy"} {
		expect(t, fixture(name), options{}, cleanCoords...)
	}
	expect(t, compressed(fixture("int16.npy")), options{Columns: []string{"2", "1"}}, -3, 7, 4, 8)
	for content, words := range map[string]string{
		fixture("int16.npy"):       "not clear",
		fixture("complex.npy"):     "c16",
		fixture("nan.npy"):         "row 1: column 1",
		fixture("transposed.npy"):  "transposing",
		fixture("mask.npy"):        "[2 3 4]",
		fixture("plain.npy")[:150]: "cut short",
		strings.Replace(fixture("plain.npy"), "(3, 2), }        ", "(999999999, 2), }", 1): "more than the file can hold",
	} {
		_, err := read(t, content, options{})
		testkit.Refused(t, err, words)
	}

	path := filepath.Join(t.TempDir(), "a.npy")
	if err := pointio.Write(context.Background(), path, expect(t, clean, options{}, cleanCoords...)); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(testkit.Must(os.ReadFile(path)), []byte(fixture("plain.npy"))) {
		t.Error("our .npy differs from NumPy's")
	}
}

func TestMasksFromNumPy(t *testing.T) {
	for _, name := range []string{"mask.npy", "mask_fortran.npy"} {
		w := testkit.Must(pointio.ReadMask(context.Background(), filepath.Join("testdata", name), []float64{2}, nil))
		if w.Volume() != 16 || !w.Contains([]float64{3, 1, 5}) || !w.Contains([]float64{1, 5, 7}) {
			t.Errorf("%s gave %v", name, w)
		}
	}
}

// workbook returns an .xlsx file whose second and third sheets hold the rows, from cell B2.
func workbook(sheets ...[][]any) string {
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := []string{"Grains", "Pores"}[i]
		testkit.Must(book.NewSheet(name))
		for j, row := range rows {
			if err := book.SetSheetRow(name, testkit.Must(excelize.CoordinatesToCellName(2, j+2)), &row); err != nil {
				panic(err)
			}
		}
		// Shown without decimals, which must not round the values.
		if err := book.SetColStyle(name, "B:D", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 1}))); err != nil {
			panic(err)
		}
	}
	return testkit.Must(book.WriteToBuffer()).String()
}

var sheet = [][]any{{"Scan 3"}, {}, {"X (µm)", "Y\n(µm)", "note"}, {1.5, -2, "a\tb"}, {"30", 0.25}, {}, {1234.5, 6}}

func TestWorkbooks(t *testing.T) {
	expect(t, workbook(sheet), options{}, cleanCoords...)
	two := workbook(sheet, [][]any{{1.5, 2}, {3, 4.5}})
	warns(t, expect(t, two, options{}, cleanCoords...), `sheet="Pores"`)
	expect(t, two, options{Sheet: "pores"}, 1.5, 2, 3, 4.5)
	_, err := read(t, two, options{Sheet: "Other"})
	testkit.Refused(t, err, "Other", "Grains")
	_, err = read(t, workbook(append(slices.Clone(sheet), []any{7})), options{})
	testkit.Refused(t, err, "Grains", "line 9", "no finite value")
	_, err = read(t, two[:len(two)/2], options{})
	testkit.Refused(t, err, "damaged")
}

func hasWindow(t *testing.T, p *pattern.Pattern, want window.Spec) {
	t.Helper()
	if got := p.Window().Spec(); !reflect.DeepEqual(got, want) {
		t.Errorf("the window is %+v, want %+v", got, want)
	}
}

func dump(box, atoms string) string {
	return "ITEM: TIMESTEP\n100\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS " + box + "\nITEM: ATOMS " + atoms + "\n"
}

const (
	upright = "pp pp fs\n-1 3\n0 8\n0 2"
	// The edges (4, 0, 0), (−1, 8, 0) and (2, 1, 2) from (1, 0, 0), as LAMMPS bounds them.
	tilted = "xy xz yz pp pp pp\n0 7 -1\n0 9 2\n0 2 1"
)

func TestLAMMPSDumps(t *testing.T) {
	want := []float64{0, 2, 1, 2, 4, 0.5}
	for _, atoms := range []string{
		"id type x y z\n1 1 0 2 1\n2 1 2 4 0.5",
		"id type xs ys zs\n1 1 0.25 0.25 0.5\n2 1 0.75 0.5 0.25",
		"id element zu yu xu\n1 Ni 1 -6 8\n2 Ti 0.5 4 2",
		"id xsu ysu zsu\n1 -1.75 1.25 0.5\n2 0.75 0.5 0.25",
	} {
		hasWindow(t, expect(t, dump(upright, atoms), options{}, want...), window.Spec{Type: "box", Lower: []float64{-1, 0, 0}, Upper: []float64{3, 8, 2}, Periodic: []bool{true, true, false}})
	}
	cell := window.Spec{Type: "cell", Basis: [][]float64{{4, 0, 0}, {-1, 8, 0}, {2, 1, 2}}, Origin: []float64{1, 0, 0}}
	for _, box := range []string{tilted, "abc origin pp pp pp\n4 0 0 1\n-1 8 0 0\n2 1 2 0"} {
		hasWindow(t, expect(t, dump(box, "id xs ys zs\n1 0.5 0.5 0.5\n2 0.25 0 0"), options{}, 3.5, 4.5, 1, 2, 0, 0), cell)
	}
	flat := expect(t, dump(upright, "id x y z\n1 0 2 0\n2 2 4 0"), options{}, 0, 2, 2, 4)
	hasWindow(t, flat, window.Spec{Type: "box", Lower: []float64{-1, 0}, Upper: []float64{3, 8}, Periodic: []bool{true, true}})
	warns(t, flat, "two-dimensional")
	side := expect(t, dump(upright, "id xs ys zs\n1 0.25 0.25 0.5\n2 0.75 0.5 0.25"), options{Columns: []string{"zs", "xs"}}, 1, 0, 0.5, 2)
	hasWindow(t, side, window.Spec{Type: "box", Lower: []float64{0, -1}, Upper: []float64{2, 3}, Periodic: []bool{false, true}})
}

func TestFrames(t *testing.T) {
	frames := dump(upright, "x y\n0 1\n1 1") + dump(upright, "x y\n0 2\n1 2") + dump(upright, "x y\n0 3\n1 3")
	warns(t, expect(t, frames, options{}, 0, 1, 1, 1), "several frames")
	expect(t, frames, options{Frame: new(1)}, 0, 2, 1, 2)
	expect(t, frames, options{Frame: new(1), Syntax: "shell"}, 0, 1, 1, 1)
	expect(t, compressed(frames), options{Frame: new(-1)}, 0, 3, 1, 3)
	for _, frame := range []int{3, 7, -4} {
		_, err := read(t, frames, options{Frame: &frame})
		testkit.Refused(t, err, "the file has 3")
	}
}

const extended = "2\nenergy=-1.5 Lattice=\"4 0 0 -1 8 0 2 1 2\" Properties=species:S:1:force:R:3:pos:R:3 pbc=\"T T T\"\nNi 9 9 9 2.5 4.5 1\nTi 9 9 9 5 0 0\n"

func TestXYZ(t *testing.T) {
	hasWindow(t, expect(t, extended, options{}, 2.5, 4.5, 1, 1, 0, 0), window.Spec{Type: "cell", Basis: [][]float64{{4, 0, 0}, {-1, 8, 0}, {2, 1, 2}}, Origin: []float64{0, 0, 0}})
	slab := "2\nLattice=[[4,0,0],[0,8,0],[0,0,2]] pbc=[T,F,F] Origin=\"1 0 0\"\nNi 2 4 1\nTi 0 0 0\n"
	hasWindow(t, expect(t, extended+slab, options{Frame: new(1)}, 2, 4, 1, 4, 0, 0), window.Spec{Type: "box", Lower: []float64{1, 0, 0}, Upper: []float64{5, 8, 2}, Periodic: []bool{true, false, false}})
	for _, content := range []string{"2\n\nC 1.5 2 3 0.1\nH 4 5 6 0.2\n", "2\nstep 7 of 9\n6 1.5 2 3\n1 4 5 6\n", "1.5 2.5 3.5\n4.5 5.5 6.5\n"} {
		p, err := pointio.Read(context.Background(), save(t, "a.xyz", content), options{})
		if err != nil || p.Len() != 2 || p.Dim() != 3 || p.Coords()[0] != 1.5 {
			t.Errorf("%q gave %v, %v", content, p, err)
		}
	}
}

func TestBadFramesAreRefused(t *testing.T) {
	const atoms = "x y z\n0 2 1\n2 4 0.5"
	for content, words := range map[string]string{
		dump(upright, "x y z\n0 2 1"):                        "1 of the 2 atoms",
		dump(upright, atoms+"\n1 1 1"):                       "line 12",
		dump(upright, "x y z\n0 2 1\n2 nan 0.5"):             "line 11",
		dump(upright, "x y z\n0 2 1\n2 4 -7"):                "1 of 2 points",
		dump(upright, "id vx\n1 2\n2 4"):                     "not clear",
		dump("pp pp pp\n0 1\n0 1", atoms):                    "line 8",
		"ITEM: TIMESTEP\n1\n":                                "cut short",
		strings.Replace(extended, "2\n", "99999999999\n", 1): "limit",
		strings.Replace(extended, "2\n", "1\n", 1):           "line 4",
		strings.Replace(extended, "T T T", "T T", 1):         "pbc",
		strings.Replace(extended, "R:3", "R:x", 1):           "Properties",
		strings.Replace(extended, "4 0 0", "4 0", 1):         "9 finite numbers",
	} {
		_, err := read(t, content, options{})
		testkit.Refused(t, err, words)
	}
}
