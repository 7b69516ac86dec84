// Package sample turns patterns, chunks, fields and packings into what a verdict is reached from: the
// spectrum of their longest waves, their faults of stationarity, and their main peak.
package sample

import (
	"context"
	"fmt"

	"hyperlat/core/hyperuniformity/internal/stationary"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/modes"
	"hyperlat/core/window"
)

// Set is some samples of one process. Each kind of input has a function that makes one.
type Set struct {
	// Given counts the samples, and N their points or grains. Dim counts the directions that are judged.
	Given, N, Dim int
	Spacing       float64
	// Window is that of the first sample.
	Window window.Window
	// Unit is the spectrum of points or grains at random. The waves are given in it.
	Unit float64
	// Packing says that the points are balls, weighted by their volumes.
	Packing bool
	// Voxels and Grains count those of all fields. They are 0 for points.
	Voxels int
	Grains float64
	// Long names the axes that are judged, if the window is too thin along the others.
	Long     []string
	Warnings []string
	// VoxelNoise is about what the voxels of a field add to its spectrum, in Unit.
	VoxelNoise float64
	// Weighted says that the points have weights.
	Weighted bool
	// Fault says how a sample is not stationary. Peak is the height of the main peak, not in Unit.
	// In chunks, both share a pass with the waves if those are taken first.
	Fault chunk.Answer[stationary.Fault]
	Peak  chunk.Answer[float64]
	// Ignored lists what the first sample carries and the modes do not use.
	Ignored []string

	source
	cache  *Cache
	runs   []run
	volume float64
	// counts and volumes are those of each sample of points.
	counts  []int
	volumes []float64
	// highestK is the greatest wave number that the samples hold.
	highestK float64
	// direction is a unit vector in the coordinates of the pieces, or nil.
	direction []float64
}

// source is what each kind of input gives besides its modes.
type source interface {
	// tapered returns the periodogram of the middle of the first sample up to kmax, tapered where it has an edge.
	tapered(ctx context.Context, kmax float64) (*periodogram, error)
	// short returns the waves between two wave numbers, and that from which S is 1.
	short(ctx context.Context, from, to float64) (waves []wave, end float64, err error)
	// Particles reports whether the samples are rasters of separate particles.
	Particles(ctx context.Context) (bool, error)
}

// run is samples in one window, which may be frames of one trajectory.
type run struct {
	frames int
	pieces []piece
	// ask asks for the amplitudes of the modes of each piece, frame by frame.
	ask func(ctx context.Context, bases []*modes.Basis) ([]chunk.Answer[amplitudes], error)
}

// used returns the volume of all pieces.
func (s *Set) used() (volume float64) {
	for _, r := range s.runs {
		for _, c := range r.pieces {
			volume += float64(r.frames) * c.window.Volume()
		}
	}
	return volume
}

// Covered returns the share of the windows that the modes cover.
func (s *Set) Covered() float64 { return min(s.used()/s.volume, 1) }

// doubtCover warns if that is under half. The words name the window, its pieces and what it holds.
func (s *Set) doubtCover(window, pieces, things string) {
	if s.Covered() < 0.5 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the %s is so ragged that the %s in it cover only %.0f%% of it; the other %s are not used", window, pieces, 100*s.Covered(), things))
	}
}
