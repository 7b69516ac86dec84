package main

import (
	"context"

	"github.com/spf13/cobra"

	"hyperlat/core/figure"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
)

// radial is a radial mean, shown with the images of the spectrum behind it.
type radial struct {
	spectrum.Radial
	whole *spectrum.Spectrum
}

func (r *radial) Card() figure.Card {
	card := r.Radial.Card()
	for _, f := range r.whole.Card().Figures {
		if len(f.Layers) > 0 && f.Layers[0].Kind == figure.Image {
			card.Figures = append(card.Figures, f)
		}
	}
	return card
}

func spectrumCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum FILE",
		Short: "Estimate the structure factor S(k)",
		Long: `Estimate the structure factor, and print its means over shells of |k|. Wave
numbers are in radians per unit of length, and S = 1 for random points.

Methods:`,
		Example: "  hyperlat spectrum points.csv --kmax 8 --svg spectrum.svg",
	}
	var (
		opt        spectrum.Options
		scattering spectrum.ScatteringOptions
		shells     spectrum.RadialOptions
		vectors    bool
	)
	structure := func(ctx context.Context, p *pattern.Pattern) (result, error) {
		opt.Method = cmd.Flag("method").Value.String()
		return spectrum.StructureFactor(ctx, p, opt)
	}
	estimate := choices(cmd, "method", "", []estimator{
		{"multitaper", "orders tolerance", "sine tapers, with the mean removed", structure},
		{"tapered", "taper tolerance", "one taper", structure},
		{"fft", "voxel max-lag lag-window", "Ohser's, in the whole of any window", structure},
		{"scattering", "k tolerance", "the scattering intensity, right on a torus", with(spectrum.ScatteringIntensity, &scattering)},
	})
	a.onPattern(cmd, func(ctx context.Context, p *pattern.Pattern) (result, error) {
		r, err := estimate(ctx, p)
		if err != nil || vectors || scattering.K != nil {
			return r, err
		}
		s := r.(*spectrum.Spectrum)
		means, err := s.Radial(ctx, shells)
		if err != nil {
			return nil, err
		}
		return &radial{*means, s}, nil
	}).offerCSV(cmd)
	cmd.Flags().BoolVar(&vectors, "vectors", false, "give the value at each wave vector, not the means")
	optionFlags(cmd, &opt)
	optionFlags(cmd, &scattering)
	optionFlags(cmd, &shells)
	offers(cmd, "structure_factor", "scattering_intensity", "radial")
	cmd.MarkFlagsMutuallyExclusive("vectors", "bins", "edges")
	cmd.MarkFlagsMutuallyExclusive("k", "bins", "edges")
	return cmd
}
