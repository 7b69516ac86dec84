package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"hyperlat/core/field"
	"hyperlat/core/pointio"
)

// oneImage requires the name of an image.
func oneImage(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one image, and got %d: %q; see %s --help", cmd.Name(), len(args), args, cmd.CommandPath())
	}
	return nil
}

func fieldCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "field FILE",
		Short: "Estimate the spectral density or another statistic of an image",
		Long: `Measure the fluctuations of an image of two phases, or of grey values. Wave numbers
are in radians per unit of --spacing.

Statistics:
  spectral-density  its means over shells of |k|, or with --vectors at each wave vector
  two-point         the chance that two places r apart are both in the phase
  variance          that of the volume fraction in balls of radius r`,
		Example: "  hyperlat field scan.tif --phase 0 --spacing 3 -s two-point --csv",
		Args:    oneImage,
	}
	var (
		spectrum field.SpectrumOptions
		curve    field.CurveOptions
	)
	statistic := cmd.Flags().StringP("statistic", "s", "spectral-density", "what to estimate")
	in, out := imageFlags(cmd), outputFlags(cmd)
	out.offerCSV(cmd)
	optionFlags(cmd, &spectrum)
	optionFlags(cmd, &curve)
	offers(cmd, "spectral_density", "two_point_function", "volume_fraction_variance")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, unused := cmd.Context(), flagsOf(spectrum)
		var compute func(f *field.Field) (result, error)
		switch *statistic {
		case "spectral-density":
			unused = flagsOf(curve)
			compute = func(f *field.Field) (result, error) { return field.SpectralDensity(ctx, f, spectrum) }
		case "two-point":
			compute = func(f *field.Field) (result, error) { return field.TwoPointFunction(ctx, f, curve) }
		case "variance":
			compute = func(f *field.Field) (result, error) { return field.VolumeFractionVariance(ctx, f, curve) }
		default:
			return fmt.Errorf("--statistic is %q; use spectral-density, two-point or variance", *statistic)
		}
		if err := refuseUnused(cmd, unused, nil, "with --statistic "+*statistic); err != nil {
			return err
		}
		fields, err := in.read(ctx, a, args)
		if err != nil {
			return err
		}
		return out.show(a, func() (result, error) { return compute(fields[0]) })
	}
	return cmd
}

func centersCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "centers FILE",
		Aliases: []string{"centres"},
		Short:   "Find the centres of the particles in an image, and save them as a pattern",
		Long: `Write the centroid of each particle, with its area or volume as its weight, and the
label edge if the edge cuts it, or else interior. The particles are the connected
parts of a phase, or the whole numbers above 0 of a labelled image.`,
		Example: "  hyperlat centers picture.png --threshold 100 --spacing 0.5 -o centres.csv",
		Args:    oneImage,
	}
	var opt field.CentersOptions
	in, path := imageFlags(cmd), outputFileFlag(cmd)
	optionFlags(cmd, &opt)
	offers(cmd, "field_centers")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		fields, err := in.read(cmd.Context(), a, args)
		if err != nil {
			return err
		}
		p, err := fields[0].Centers(cmd.Context(), opt)
		if err != nil {
			return err
		}
		a.warn(append(p.Warnings(), pointio.Unwritten(*path, p)...))
		return a.write(cmd.Context(), *path, p, p.Warnings()...)
	}
	return cmd
}
