package cli

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestCellsLeadToAPattern(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "voro.txt", "1 1 0.5 0.5 1\n2 3 0.5 0.5 0\n")
	create(t, "ids.txt", "7 1 0.5 0.5 1\n2 3 0.5 0.5 0\n")
	create(t, "named.csv", "x,y,z,r\n1,0.5,0.5,1\n3,0.5,0.5,0\n")
	for line, want := range map[string][]float64{
		"named.csv --radii r":     {2.25, 1.75},
		"named.csv":               {2, 2},
		"voro.txt":                {2.25, 1.75},
		"ids.txt":                 {2.25, 1.75},
		"voro.txt --kind voronoi": {2, 2},
	} {
		got := decode[struct{ Volume []float64 }](t, hyperlat(t, "cells "+line+" --window box:4,1,1 --json --weighted -o centers.csv"))
		if !slices.EqualFunc(got.Volume, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s gives the volumes %v", line, got.Volume)
		}
		if read := hyperlat(t, "summary -s pattern centers.csv"); !strings.Contains(read, "box [0, 4] × [0, 1] × [0, 1]") || !strings.Contains(read, "mean 2") {
			t.Errorf("the centroids are read as %s", read)
		}
	}
}

func TestLloydRaisesTheBondOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model poisson --intensity 1 --window box:15,15 --periodic --seed 1 -o random.csv")
	hyperlat(t, "lloyd random.csv -o relaxed.csv")
	order := func(file string) float64 {
		return decode[struct{ Mean float64 }](t, hyperlat(t, "bond-order --json "+file)).Mean
	}
	if before, after := order("random.csv"), order("relaxed.csv"); before > 0.45 || after < 0.65 {
		t.Errorf("the order goes from %g to %g", before, after)
	}
}

func TestCellsOfGivenVolumesAreExported(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "grains.csv", "x,y,v\n1.5,0.5,3\n3.5,0.5,1\n")
	for _, flags := range []string{"--volumes v", "--volumes v --match-centroids"} {
		got := decode[struct{ Volume []float64 }](t, hyperlat(t, "cells grains.csv --window box:4,1 --json -o a.vti --voxel 0.5 --export a.seeds --tolerance 1e-9 "+flags))
		if math.Abs(got.Volume[0]-3) > 3e-9 || !strings.Contains(content(t, "a.vti"), `"0 8 0 2 0 1"`) || strings.Count(content(t, "a.seeds"), "\n") != 2 {
			t.Errorf("%s gives the volumes %v, and\n%s", flags, got.Volume, content(t, "a.vti"))
		}
	}
}
