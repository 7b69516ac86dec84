package cli

import (
	"math"
	"strings"
	"testing"
)

func TestGrainsLeadToAMap(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model poisson --intensity 1 --spread 0.6 --window box:20,20 --periodic --seed 1 -o specimen.csv")
	hyperlat(t, "simulate --like specimen.csv --window box:12,10 --periodic --seed 1 --replicates 2 -o more.csv --export more.vti --voxel 0.1")
	if image := content(t, "more_2.vti"); !strings.Contains(image, `"0 120 0 100 0 1"`) || image == content(t, "more_1.vti") {
		t.Errorf("the second map begins %.300s", image)
	}
	got := decode[struct {
		VolumeSD     float64 `json:"volume_sd"`
		CentroidMiss float64 `json:"centroid_miss"`
		Typical      struct{ Volume float64 }
	}](t, hyperlat(t, "cells more_1.csv --match-centroids --json"))
	if math.Abs(got.VolumeSD/got.Typical.Volume-0.6) > 0.06 || got.CentroidMiss > 0.01 {
		t.Errorf("the sample has %+v", got)
	}
}
