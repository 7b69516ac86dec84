package region

import (
	"math"
	"slices"

	"hyperlat/core/window"
)

// Outline returns the boundary of w in the plane at height z, for a figure, as
// lines that NaN separates. In one dimension it is the window's extent at y = 0.
func Outline(w window.Window, z float64) (x, y []float64) {
	lower, upper := w.Bounds()
	ring := func(vertices ...float64) {
		for i := 0; i <= len(vertices); i += 2 {
			x, y = append(x, vertices[i%len(vertices)]), append(y, vertices[i%len(vertices)+1])
		}
		x, y = append(x, math.NaN()), append(y, math.NaN())
	}
	switch kind := Kind(w); {
	case w.Dim() == 1:
		return []float64{lower[0], upper[0]}, []float64{0, 0}
	case kind == "box":
		ring(lower[0], lower[1], upper[0], lower[1], upper[0], upper[1], lower[0], upper[1])
	case kind == "polygon":
		s := w.Spec()
		for _, vertices := range append(slices.Concat(s.Holes, s.Pieces), s.Vertices) {
			ring(vertices...)
		}
	case kind == "mask":
		return trace(w, z)
	default:
		ring(convexSection(w, z)...)
	}
	return x, y
}

// convexSection returns points around the section of a convex window.
func convexSection(w window.Window, z float64) (vertices []float64) {
	// The point at height z on the line between the frame's lowest and highest
	// corners is inside a cell; for a ball or a cylinder that line is the axis.
	lower, upper := w.Bounds()
	centre := []float64{(lower[0] + upper[0]) / 2, (lower[1] + upper[1]) / 2, z}[:w.Dim()]
	for _, edge := range w.Spec().Basis {
		if w.Dim() == 3 && edge[2] != 0 {
			t := math.Copysign(1, edge[2]) * ((z-lower[2])/(upper[2]-lower[2]) - 0.5)
			centre[0], centre[1] = centre[0]+t*edge[0], centre[1]+t*edge[1]
		}
	}
	at := slices.Clone(centre)
	for i := range 360 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 180)
		for t, step := 0.0, 1.0; step > 1e-6; step /= 2 {
			if at[0], at[1] = centre[0]+(t+step)*cos*(upper[0]-lower[0]), centre[1]+(t+step)*sin*(upper[1]-lower[1]); w.Contains(at) {
				t += step
			}
		}
		vertices = append(vertices, at[0], at[1])
	}
	return vertices
}

// trace returns the edges between the pixels of a mask, or of a coarser grid,
// that are in the window and those that are not.
func trace(w window.Window, z float64) (x, y []float64) {
	lower, upper := w.Bounds()
	var (
		n    [2]int
		step [2]float64
	)
	for a := range n {
		n[a] = int(min(math.Round((upper[a]-lower[a])/Grain(w)[a]), 128))
		step[a] = (upper[a] - lower[a]) / float64(n[a])
	}
	inside := func(at [2]int) bool {
		return w.Contains([]float64{lower[0] + (float64(at[0])+0.5)*step[0], lower[1] + (float64(at[1])+0.5)*step[1], z}[:w.Dim()])
	}
	for a := range n { // edges along axis a
		for j := 0; j <= n[1-a]; j++ {
			open := false
			for i := 0; i <= n[a]; i++ {
				var here, beside [2]int
				here[a], here[1-a], beside[a], beside[1-a] = i, j, i, j-1
				if (inside(here) != inside(beside)) == open {
					continue
				}
				x, y = append(x, lower[0]+float64(here[0])*step[0]), append(y, lower[1]+float64(here[1])*step[1])
				if open = !open; !open {
					x, y = append(x, math.NaN()), append(y, math.NaN())
				}
			}
		}
	}
	return x, y
}
