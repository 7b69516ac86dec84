package outfile

import "testing"

func TestPointsAreNotWrittenUnderAnotherFormatsName(t *testing.T) {
	for _, name := range []string{"cells.vtk", "cells.STL", "atoms.lmp", "atoms.lmp.gz", "a.ply", "a.csv.bz2", "a.gpkg", "run/POSCAR"} {
		if CheckPointName(name) == nil {
			t.Errorf("%s would be given a CSV", name)
		}
	}
	for _, name := range []string{"a.csv", "a.npy.gz", "points", "run.0.5", "a.out", "cells.vtk/a", ""} {
		if err := CheckPointName(name); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
