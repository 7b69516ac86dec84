package pointio_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

// Wherever a file is cut, it gives an error, or frames that are whole and right or say that they may not be.
func TestFilesCutAtEveryByte(t *testing.T) {
	testkit.Slow(t)
	ours := func(marks pattern.Marks) string {
		var text strings.Builder
		p := testkit.Must(testkit.Must(pattern.New([]float64{1.25, 2.75, 3.125, 4.5, 10.25, 11}, box(20, 20))).WithMarks(marks))
		if err := pointio.WriteText(t.Context(), &text, p, "simulated"); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	files := map[string]string{
		"a.dump":   thrice(dump(upright, "id type x y z\n1 1 1.5 2.25 1.125\n2 12 2 4 5.4321e-01")),
		"b.dump":   thrice(dump(tilted, "xs ys zs type\n1.5 0.5 0.25 1\n0.25 0.125 0.75 12")),
		"a.xyz":    thrice("2\nstep 1\nC 1.5 2.5 3.25\nCl 4 5.5 6.125\n"),
		"a.extxyz": thrice(strings.Replace(extended, "5 0 0\n", "4.5 0.25 0.125\n", 1)),
		"a.gro":    thrice(groFrame),
		"a.pdb":    thrice(pdbFrame),
		"a.data":   dataFile,
		"POSCAR":   fixture("cases/POSCAR"),
		"a.json":   features,
		"a.csv":    ours(pattern.Marks{}),
		"b.csv":    ours(pattern.Marks{Labels: pattern.NewLabels([]string{"Cl", "C", "Cl"}), Weights: []float64{1, 2.5, 35.5}}),
	}
	for _, name := range []string{"ase/frames.pdb", "ase/XDATCAR", "ase/atomic.data", "ase/tilted.gro", "ase/version4.vasp", "ase/cartesian.vasp",
		"faults/cell_after_model.pdb", "faults/XDATCAR_title", "faults/XDATCAR_blank_lines", "faults/POSCAR_wrapped_species", "faults/template.data"} {
		files[name] = fixture(name)
	}
	for name, content := range files {
		t.Run(name, func(t *testing.T) {
			whole := testkit.Must(pointio.FramesOfBytes(name, []byte(content)))
			for _, p := range whole {
				if strings.Contains(doubts(p), "cut short") {
					t.Fatalf("the whole file has the warnings %q", doubts(p))
				}
			}
			for n := range len(content) {
				frames, err := pointio.FramesOfBytes(name, []byte(content[:n]))
				if errors.Is(err, job.ErrInternal) {
					t.Fatal(err)
				}
				for i, p := range frames {
					// Nothing tells that a cell is to come after the first model, which is whole.
					sameWindow := reflect.DeepEqual(p.Window().Spec(), whole[i].Window().Spec()) ||
						strings.HasSuffix(name, "after_model.pdb") && n <= strings.Index(content, "CRYST1")
					right := slices.Equal(p.Coords(), whole[i].Coords()) && reflect.DeepEqual(p.Marks(), whole[i].Marks()) && sameWindow
					if !right && !strings.Contains(doubts(p), "cut short") {
						t.Fatalf("%q gives frame %d as %v, with the warnings %q", content[:n], i, p, p.Warnings())
					}
				}
			}
		})
	}
}

func TestOurFileThatHasLostRows(t *testing.T) {
	var text strings.Builder
	if err := pointio.WriteText(t.Context(), &text, testkit.Must(pattern.New([]float64{1, 2, 3, 4, 5, 6}, box(9, 9)))); err != nil {
		t.Fatal(err)
	}
	doubtsAre(t, expect(t, strings.Replace(text.String(), "3,4\n", "", 1), options{}, 1, 2, 5, 6), "written with 3 points, and has 2")
	doubtsAre(t, expect(t, text.String()+"7,8\n", options{}, 1, 2, 3, 4, 5, 6, 7, 8), "")
	doubtsAre(t, expect(t, strings.TrimSpace(clean), options{}, cleanCoords...), "")
}

func TestWholeFramesBeforeAnUnfinishedOne(t *testing.T) {
	for name, frame := range map[string]string{"a.dump": dump(upright, "x y\n1.5 1\n1 2"), "a.xyz": "2\n\nC 1.5 1 1\nC 1 2 2\n", "XDATCAR": poscarFrame} {
		for n := 1; n < len(frame); n++ {
			path := save(t, name, frame+frame+frame[:n])
			if all, err := allFrames(t, path, pointio.FramesOptions{Stop: new(-1)}); err != nil || len(all) != 2 {
				t.Fatalf("after %q: %d frames, and %v", frame[:n], len(all), err)
			}
			if _, err := pointio.Read(t.Context(), path, options{Frame: new(-2)}); err != nil {
				t.Fatalf("after %q: %v", frame[:n], err)
			}
		}
	}
}
