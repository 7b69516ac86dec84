package spectrum

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/figure"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/ohser"
)

func title(method string) string {
	if method == "scattering" {
		return "Scattering intensity"
	}
	return "Structure factor"
}

// Card returns the radial mean, on linear and on logarithmic axes, and an image
// of the plane or, in three dimensions, of the three central planes. All leave
// out the wave numbers below KMin.
func (s *Spectrum) Card() figure.Card {
	method := s.Method
	switch {
	case s.Method == "tapered":
		method += ", " + s.Taper + " taper"
	case s.Tapers > 0:
		method += fmt.Sprintf(", %d %s tapers", s.Tapers, s.Taper)
	case s.Method == "multitaper":
		method = "scattering intensity, as a periodic window needs no taper"
	}
	card := figure.Card{Title: title(s.Method), Warnings: s.Warnings, Rows: []figure.Row{
		{Name: "points", Value: fmt.Sprint(s.N)},
		{Name: "method", Value: method},
		{Name: "wave vectors", Value: fmt.Sprintf("%d, up to |k| = %.4g", len(s.Value), s.KMax)},
		{Name: "trustworthy from", Value: fmt.Sprintf("|k| = %.4g", s.KMin)},
	}}
	r, err := s.Radial(context.Background(), RadialOptions{})
	var effective []float64
	if s.Shells != nil {
		effective = s.Shells.Effective
	}
	card.Rows = slices.Concat(caption.Patterns(s.Patterns, effective...), card.Rows, caption.Marks(s.Between, s.Weighted), ignored.Rows(s.Ignored))
	if err != nil {
		card.Notes = []string{"There is nothing to draw: " + err.Error() + "."}
		return card
	}
	shells := r.Card()
	card.Figures, card.Notes = shells.Figures, shells.Notes
	if s.Dim > 1 && len(s.Steps) > 0 {
		image, clipped := s.image()
		card.Figures = append(card.Figures, image.Figures("S(k)", "k", s.KMax)...)
		if clipped {
			card.Notes = append(card.Notes, "The images' colours stop short of the highest peaks.")
		}
	}
	return card
}

// image returns the means over blocks of wave vectors, at most about 120 across.
// It reports whether it cut off peaks that would leave all else one colour.
func (s *Spectrum) image() (image *ohser.Image, clipped bool) {
	d, steps := s.Dim, linear.MatrixOf(s.Steps)
	image = &ohser.Image{}
	size, most := 1, []float64{60, 40}[d-2]
	across := steps.Dual()
	for a := range d {
		reach := s.KMax * across[a].Norm()
		block := 2*math.Floor(reach/most/2+0.4) + 1
		step := steps[a].Scaled(block)
		across[a] = across[a].Scaled(1 / block)
		image.Steps, image.Shape = append(image.Steps, step[:d]), append(image.Shape, 2*int(min(reach/block+0.5, 2*most))+1)
		size *= image.Shape[a]
	}
	image.Values = make([]float64, size)
	counts := make([]float64, size)
	for i, value := range s.Value {
		index, inside := 0, s.length(i)*slack >= s.KMin
		place := across.Apply(linear.VectorOf(s.K[i*d:][:d]))
		for a, n := range image.Shape {
			inside = inside && math.Abs(place[a]) < float64(n)/2
			index = index*n + n/2 + int(math.Round(place[a]))
		}
		if inside {
			for _, at := range [2]int{index, size - 1 - index} {
				image.Values[at] += value
				counts[at]++
			}
		}
	}
	var sorted []float64
	for i, n := range counts {
		if image.Values[i] /= n; n > 0 {
			sorted = append(sorted, image.Values[i])
		}
	}
	if slices.Sort(sorted); len(sorted) > 0 {
		limit, floor := max(1, 1.5*sorted[len(sorted)*98/100]), math.Inf(-1)
		if isCross(s.Between) {
			floor = min(-1, 1.5*sorted[len(sorted)*2/100])
		}
		for i, value := range image.Values {
			if value > limit || value < floor {
				image.Values[i], clipped = min(max(value, floor), limit), true
			}
		}
	}
	return image, clipped
}

// Card returns the means from KMin on, with bars of two standard errors.
func (r *Radial) Card() figure.Card {
	card := figure.Card{Title: title(r.Method) + ", radial mean", Warnings: r.Warnings, Rows: []figure.Row{
		{Name: "method", Value: r.Method},
		{Name: "shells", Value: fmt.Sprint(len(r.K))},
		{Name: "trustworthy from", Value: fmt.Sprintf("k = %.4g", r.KMin)},
	}}
	card.Rows = slices.Concat(caption.Patterns(r.Patterns, r.Effective...), card.Rows, caption.Cone(r.Direction, r.Angle), caption.Marks(r.Between, r.Weighted), ignored.Rows(r.Ignored))
	data := figure.Layer{Kind: figure.Points, Label: "observed"}
	if len(r.Direction) > 0 {
		data.Label = "along " + caption.Vector(r.Direction)
	}
	for i := range min(len(r.K), len(r.Value), len(r.StdErr)) {
		if k, value := r.K[i], r.Value[i]; k*slack >= r.KMin {
			data.X, data.Y = append(data.X, k), append(data.Y, value)
			data.Lower, data.Upper = append(data.Lower, value-2*r.StdErr[i]), append(data.Upper, value+2*r.StdErr[i])
		}
	}
	if len(data.X) == 0 {
		return card
	}
	card.Rows = append(card.Rows, figure.Row{Name: "lowest trustworthy shell", Value: fmt.Sprintf("S = %.3g at k = %.4g", data.Y[0], data.X[0])})
	card.Notes = []string{"Bars are two standard errors."}
	poisson := figure.Layer{Kind: figure.Reference, Label: "Poisson", X: []float64{data.X[0], data.X[len(data.X)-1]}, Y: []float64{1, 1}}
	names := []string{"Radial mean", "Radial mean, logarithmic axes"}
	if isCross(r.Between) { // It has either sign.
		names, poisson.Label, poisson.Y = names[:1], "independent", []float64{0, 0}
	}
	for i, name := range names {
		card.Figures = append(card.Figures, figure.Figure{Title: name, XLabel: "k", YLabel: "S(k)", LogX: i == 1, LogY: i == 1, Layers: []figure.Layer{poisson, data}})
	}
	return card
}

// String returns the card as text.
func (s *Spectrum) String() string { return s.Card().String() }

// HTML returns the card as a fragment of a page.
func (s *Spectrum) HTML() string { return s.Card().HTML() }

// SVG returns the card's figures as an image.
func (s *Spectrum) SVG() string { return s.Card().SVG() }

// String returns the card as text.
func (r *Radial) String() string { return r.Card().String() }

// HTML returns the card as a fragment of a page.
func (r *Radial) HTML() string { return r.Card().HTML() }

// SVG returns the card's figures as an image.
func (r *Radial) SVG() string { return r.Card().SVG() }
