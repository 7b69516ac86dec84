package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"hyperlat/core/figure"
	"hyperlat/core/pattern"
	"hyperlat/core/pool"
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
		Use:   "spectrum FILE...",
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
	methods := &statistics{cmd: cmd}
	for _, e := range []estimator{
		{name: "multitaper", flags: "orders tolerance", help: "sine tapers, with the mean removed"},
		{name: "tapered", flags: "taper tolerance", help: "one taper"},
		{name: "fft", flags: "voxel max-lag lag-window", help: "Ohser's, in the whole of any window"},
	} {
		e.run = with(spectrum.StructureFactor, &opt)
		methods.add(e, over(pool.StructureFactor, &opt))
	}
	methods.add(estimator{"scattering", "k tolerance", "the scattering intensity, right on a torus", with(spectrum.ScatteringIntensity, &scattering)},
		over(pool.ScatteringIntensity, &scattering))
	one, mean := methods.choose("method", "")
	// shown estimates by the method chosen, and takes the means over shells unless the vectors are wanted.
	shown := func(ctx context.Context, estimate func() (result, error)) (result, error) {
		opt.Method = cmd.Flag("method").Value.String()
		r, err := estimate()
		if err != nil || vectors || scattering.K != nil {
			return r, err
		}
		s := r.(*spectrum.Spectrum)
		means, err := s.Radial(ctx, shells)
		if err != nil {
			return nil, err
		}
		return &radial{*means, s}, nil
	}
	out := a.onPatterns(cmd, func(ctx context.Context, p *pattern.Pattern) (result, error) {
		return shown(ctx, func() (result, error) { return one(ctx, p) })
	}, func(ctx context.Context, patterns pool.Patterns) (result, error) {
		return shown(ctx, func() (result, error) { return mean(ctx, patterns) })
	})
	out.offerCSV(cmd)
	a.orChunks(cmd, out, func(ctx context.Context, chunks pattern.Chunks) (result, error) {
		if cmd.Flag("method").Value.String() != "scattering" {
			return nil, errors.New("only the scattering intensity adds over chunks; give --method scattering with --stream")
		}
		if err := refuseUnused(cmd, flagsOf(opt), append(flagsOf(scattering), "method"), "with --method scattering"); err != nil {
			return nil, err
		}
		return shown(ctx, func() (result, error) { return spectrum.ScatteringOfChunks(ctx, chunks, scattering) })
	})
	betweenFlag(cmd, &opt.Between)
	betweenFlag(cmd, &scattering.Between)
	cmd.Flags().BoolVar(&vectors, "vectors", false, "give the value at each wave vector, not the means")
	optionFlags(cmd, &opt)
	optionFlags(cmd, &scattering)
	optionFlags(cmd, &shells)
	offers(cmd, "structure_factor", "scattering_intensity", "radial")
	cmd.MarkFlagsMutuallyExclusive("vectors", "bins", "edges")
	cmd.MarkFlagsMutuallyExclusive("k", "bins", "edges")
	for _, cone := range []string{"direction", "angle"} {
		cmd.MarkFlagsMutuallyExclusive("vectors", cone)
		cmd.MarkFlagsMutuallyExclusive("k", cone)
	}
	return cmd
}
