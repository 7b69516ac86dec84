package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"hyperlat/core/field"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/pattern"
)

// onSamples makes cmd read all its patterns, and show what compute makes of them together.
func (a *app) onSamples(cmd *cobra.Command, compute func(context.Context, []*pattern.Pattern) (result, error)) *output {
	in, out := inputFlags(cmd), outputFlags(cmd)
	out.of = in
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if len(files) == 0 {
			return oneFile(cmd, files)
		}
		var samples []*pattern.Pattern
		for p, err := range in.patterns(cmd.Context(), a, files) {
			if err != nil {
				return err
			}
			samples = append(samples, p)
		}
		return out.show(a, func() (result, error) { return compute(cmd.Context(), samples) })
	}
	return out
}

func verdictCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verdict FILE...",
		Short: "Say whether a pattern or an image is hyperuniform",
		Long: `Give one of five verdicts: consistent, slow_decay, not_hyperuniform, undecided or
not_stationary, with the exponent, S(0) and the H index. Several files or frames
are pooled as samples of one process, and count for less if they are correlated.`,
		Example: "  hyperlat verdict points.csv --window box:100,100 --svg spectrum.svg",
	}
	var opt hyperuniformity.VerdictOptions
	out := a.onSamples(cmd, func(ctx context.Context, samples []*pattern.Pattern) (result, error) {
		return hyperuniformity.VerdictPooled(ctx, samples, opt)
	})
	out.offerCSV(cmd)
	optionFlags(cmd, &opt)
	a.orChunks(cmd, out, func(ctx context.Context, chunks pattern.Chunks) (result, error) {
		return hyperuniformity.VerdictOfChunks(ctx, chunks, opt)
	})
	a.orFields(cmd, out, []string{"level"}, func(ctx context.Context, fields []*field.Field) (result, error) {
		return hyperuniformity.FieldVerdict(ctx, fields, opt)
	})
	offers(cmd, "hyperuniformity_verdict", "field_verdict")
	return cmd
}

func testCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "test FILE...",
		Short: "Test whether a pattern could be hyperuniform",
		Long: `Test hyperuniformity by the likelihood ratio of Klatt, Last and Henze. The test
can show that a pattern is not hyperuniform; otherwise it only bounds S(0).
Several files are pooled, as independent samples of one process. A bend in S(k)
can make the test reject; the command verdict allows for that.`,
		Example: "  hyperlat test points.csv --window ball:0,0:40 --crop",
	}
	var opt hyperuniformity.TestOptions
	a.onSamples(cmd, func(ctx context.Context, samples []*pattern.Pattern) (result, error) {
		return hyperuniformity.TestPooled(ctx, samples, opt)
	})
	optionFlags(cmd, &opt)
	offers(cmd, "hyperuniformity_test")
	return cmd
}

func exponentCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "exponent FILE",
		Short:   "Estimate the exponent α in S(k) ~ k^α",
		Long:    "Estimate the hyperuniformity exponent as Mastrilli, Błaszczyszyn and Lavancier do,\nor with --method whittle as the verdict does, which allows for a bend in S(k).\nImages, of which several may be given, always take that method.",
		Example: "  hyperlat exponent points.csv --scales 0.5:1:10",
	}
	var opt hyperuniformity.ExponentOptions
	out := a.onPattern(cmd, with(hyperuniformity.Exponent, &opt))
	out.offerCSV(cmd)
	optionFlags(cmd, &opt)
	cmd.Args = func(cmd *cobra.Command, files []string) error {
		if len(files) > 1 && areFields(cmd, files) {
			return nil
		}
		return oneFile(cmd, files)
	}
	a.orFields(cmd, out, []string{"level", "method"}, func(ctx context.Context, fields []*field.Field) (result, error) {
		if opt.Method != "" && opt.Method != "whittle" {
			return nil, errors.New("an image takes only --method whittle; leave the flag out")
		}
		return hyperuniformity.FieldExponent(ctx, fields, hyperuniformity.FieldExponentOptions{Level: opt.Level})
	})
	offers(cmd, "hyperuniformity_exponent", "field_exponent")
	return cmd
}

func powerCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "power",
		Short: "Measure how often the test or the verdict denies that a model is hyperuniform",
		Long: `Simulate a model, thin each sample, and count how often the test rejects. For a
hyperuniform model the rate at keep = 1 is the test's level, and the others are
its power against S(0) = 1 − keep. With --method verdict, count the verdicts.`,
		Example: "  hyperlat power --model matched_lattice:rho=3 --window box:50,50 --periodic --keep 1,0.999,0.99",
		Args:    cobra.NoArgs,
	}
	var opt hyperuniformity.PowerOptions
	setting, out := settingFlags(cmd), outputFlags(cmd)
	out.offerCSV(cmd)
	optionFlags(cmd, &opt)
	offers(cmd, "power_study")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		m, w, err := setting(cmd.Context(), a)
		if err != nil {
			return err
		}
		return out.show(a, func() (result, error) { return hyperuniformity.PowerStudy(cmd.Context(), m, w, opt) })
	}
	return cmd
}
