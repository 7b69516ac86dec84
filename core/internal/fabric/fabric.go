// Package fabric measures what a model of grains matches besides the places of their centroids.
// The fit and the sampler share it, so that both mean the same by each number.
package fabric

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Fabric describes the grains of a tessellation.
type Fabric struct {
	// Spread is the standard deviation of the volume, over its mean.
	Spread float64
	// FacesSD is the standard deviation of the number of faces.
	FacesSD float64
	// Correlation is that of the logarithms of the volumes on the two sides of a face. It is 0 for equal volumes.
	Correlation float64
	// Sphericity is the mean over the grains.
	Sphericity float64
}

// Grain is what is measured of one grain. Neighbors has the rows of the grains beyond its faces.
type Grain struct {
	Volume, Sphericity float64
	Neighbors          []int32
}

// alike is the standard deviation of the logarithm below which volumes differ by their tolerance alone.
const alike = 0.002

// Of measures the grains that have neighbours listed. The others count only as neighbours.
func Of(grains []Grain) (f Fabric) {
	logs := make([]float64, len(grains))
	for i, g := range grains {
		logs[i] = math.Log(g.Volume / grains[0].Volume)
	}
	var faces, volumes []float64
	var n, x, y, xx, yy, xy float64
	for i, g := range grains {
		if len(g.Neighbors) == 0 {
			continue
		}
		faces, f.Sphericity = append(faces, float64(len(g.Neighbors))), f.Sphericity+g.Sphericity
		volumes = append(volumes, g.Volume)
		for _, j := range g.Neighbors {
			n, x, y, xx, yy, xy = n+1, x+logs[i], y+logs[j], xx+logs[i]*logs[i], yy+logs[j]*logs[j], xy+logs[i]*logs[j]
		}
	}
	f.Spread = stat.PopStdDev(volumes, nil) / stat.Mean(volumes, nil)
	f.FacesSD, f.Sphericity = stat.PopStdDev(faces, nil), f.Sphericity/float64(len(faces))
	if variance := math.Sqrt((xx - x*x/n) * (yy - y*y/n)); variance > n*alike*alike {
		f.Correlation = (xy - x*y/n) / variance
	}
	return f
}
