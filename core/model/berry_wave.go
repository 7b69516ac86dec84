package model

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/figure"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/berry"
	"hyperlat/core/window"
)

// BerryWaveOptions are the options of BerryWave.
type BerryWaveOptions struct {
	// Wavenumber is k₀, as in BerryExtrema.
	Wavenumber float64 `json:"wavenumber" help:"in radians per unit of length"`
	// Spacing is the side of a pixel; by default a sixteenth of the wavelength.
	Spacing float64 `json:"spacing,omitzero" help:"the side of a pixel (default: a sixteenth of the wavelength)"`
	Seed    uint64  `json:"seed"`
}

// Wave is an image of Berry's random wave.
type Wave struct {
	// Value holds the wave at the pixels' centres, with x as the slower index.
	Value []float64 `json:"value" shape:"Shape"`
	Shape []int     `json:"shape"`
	// X and Y are the coordinates of those centres.
	X          []float64 `json:"x"`
	Y          []float64 `json:"y"`
	Spacing    float64   `json:"spacing"`
	Wavenumber float64   `json:"wavenumber"`
	Seed       uint64    `json:"seed"`
}

// BerryWave samples the Gaussian field with mean 0 and covariance J₀(k₀r) on pixels
// that cover w's bounding box. It is the wave whose extrema Sample gives for
// BerryExtrema, with the same window and seed.
func BerryWave(ctx context.Context, w window.Window, opt BerryWaveOptions) (*Wave, error) {
	m := BerryExtrema{opt.Wavenumber}
	// A sampler costs nothing here, and checks the model and the window.
	if _, err := NewSampler(ctx, m, w); err != nil {
		return nil, err
	}
	spacing := cmp.Or(opt.Spacing, math.Pi/8/m.Wavenumber)
	if err := fault.Positive("spacing", spacing); err != nil {
		return nil, err
	}
	corner, width, height := m.extent(w)
	step := spacing * m.Wavenumber
	if step > 2*max(width, height, math.Pi) {
		return nil, fault.Input("spacing is %g, which is larger than the window (%v); give the side of one pixel", spacing, w)
	}
	nx, ny := math.Ceil(width/step*(1-1e-12)), math.Ceil(height/step*(1-1e-12))
	if err := memory.Check(8*(nx+1)*(ny+1), fmt.Sprintf("an image of %.3g × %.3g pixels", nx, ny)); err != nil {
		return nil, err
	}
	value, err := m.wave(rng.New(opt.Seed, 0), w).Image(ctx, berry.Grid{X: step / 2, Y: step / 2, Step: step, Nx: int(nx), Ny: int(ny)})
	if err != nil {
		return nil, err
	}
	centers := func(from, n float64) []float64 {
		x := make([]float64, int(n))
		for i := range x {
			x[i] = from + (float64(i)+0.5)*spacing
		}
		return x
	}
	return &Wave{value, []int{int(nx), int(ny)}, centers(corner[0], nx), centers(corner[1], ny), spacing, m.Wavenumber, opt.Seed}, nil
}

// Card presents the wave. Of a large image it shows a corner, so that the waves can be seen.
func (w *Wave) Card() figure.Card {
	const most = 512
	shown := figure.Layer{Kind: figure.Image, X: w.X[:min(len(w.X), most)], Y: w.Y[:min(len(w.Y), most)]}
	for i := range shown.X {
		shown.Z = append(shown.Z, w.Value[i*len(w.Y):][:len(shown.Y)]...)
	}
	card := figure.Card{
		Title: "Berry's random wave, simulated",
		Rows: []figure.Row{
			{Name: "wave number", Value: fmt.Sprintf("%.4g", w.Wavenumber)},
			{Name: "pixels", Value: fmt.Sprintf("%d × %d of side %.4g", len(w.X), len(w.Y), w.Spacing)},
			{Name: "seed", Value: fmt.Sprint(w.Seed)},
		},
		Figures: []figure.Figure{{Title: "Height of the wave", XLabel: "x", YLabel: "y", Equal: true, Layers: []figure.Layer{shown}}},
	}
	if len(shown.Z) < len(w.Value) {
		card.Notes = []string{fmt.Sprintf("The figure shows the first %d × %d pixels.", len(shown.X), len(shown.Y))}
	}
	return card
}

// String returns the card as text.
func (w *Wave) String() string { return w.Card().String() }

// HTML returns the card as HTML.
func (w *Wave) HTML() string { return w.Card().HTML() }

// SVG returns the card as SVG.
func (w *Wave) SVG() string { return w.Card().SVG() }
