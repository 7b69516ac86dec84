// Package sample turns patterns, chunks and fields into what a verdict is reached from: the
// spectrum of their longest waves, their faults of stationarity, and their main peak.
package sample

import (
	"context"
	"fmt"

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
	// Voxels and Grains count those of all fields. They are 0 for points.
	Voxels int
	Grains float64
	// Long names the axes that are judged, if the window is too thin along the others.
	Long     []string
	Warnings []string
	// Fault says how a sample is not stationary, or is empty. Peak is the height of the
	// main peak, not in Unit. In chunks, both share a pass with the waves if those are taken first.
	Fault chunk.Answer[string]
	Peak  chunk.Answer[float64]

	cache              *Cache
	runs               []run
	volume, voxelNoise float64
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
