package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"hyperlat/core/figure"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

// theory is what a model says of itself, and the values asked for.
type theory struct {
	model.Info
	Model    model.Model `json:"model"`
	Quantity string      `json:"quantity"`
	// Cloaked is nil for a model without a lattice.
	Cloaked *bool `json:"cloaked,omitempty"`
	// At holds the arguments, end to end, and Value the quantity at each.
	At    []float64 `json:"at,omitempty"`
	Value []float64 `json:"value,omitempty"`

	table *table
}

func (t *theory) Card() figure.Card {
	card := figure.Card{Title: t.Name, Notes: []string{t.Note}, Rows: []figure.Row{
		{Name: "intensity", Value: fmt.Sprintf("%.6g", t.Intensity)},
		{Name: "hyperuniformity class", Value: t.Class},
	}}
	if !math.IsNaN(t.Exponent) {
		card.Rows = append(card.Rows, figure.Row{Name: "exponent", Value: fmt.Sprintf("%.6g", t.Exponent)})
	}
	if t.Cloaked != nil {
		card.Rows = append(card.Rows, figure.Row{Name: "cloaked", Value: fmt.Sprint(*t.Cloaked)})
	}
	if t.table != nil && len(t.table.names) == 2 {
		card.Figures = []figure.Figure{{Title: t.Name, XLabel: t.table.names[0], YLabel: t.Quantity, Layers: []figure.Layer{{Kind: figure.Line, Color: 1, X: t.At, Y: t.Value}}}}
	}
	return card
}

type formula func(context.Context, model.Model, []float64) ([]float64, error)

// curve evaluates f at lengths, which default to those up to reach.
func (t *theory) curve(ctx context.Context, f formula, name string, at []float64, reach float64) (_ result, err error) {
	if t.At = at; at == nil {
		t.At = floats.Span(make([]float64, 101), 0, reach)[1:]
	}
	t.Value, err = f(ctx, t.Model, t.At)
	t.table = newTable(name+" value", t.At, t.Value)
	return t, err
}

// field evaluates f at vectors, or at arrangements of several.
func (t *theory) field(ctx context.Context, f formula, prefix string, at []float64) (_ result, err error) {
	if t.At = at; at == nil {
		return nil, errors.New("give the coordinates, end to end, with --at")
	}
	if t.Value, err = f(ctx, t.Model, at); err == nil && len(at) == t.Dim*len(t.Value) {
		t.table = vectorTable(prefix, at, t.Dim, "value", t.Value)
	} else {
		t.table = newTable("value", t.Value)
	}
	return t, err
}

func (t *theory) number(v float64, err error) (result, error) {
	t.Value = []float64{v}
	t.table = newTable(t.Quantity, t.Value)
	return t, err
}

func theoryCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "theory",
		Short:   "Compute a model's exact K, g, S, Bragg peaks or order metrics",
		Long:    "Compute what is known exactly of a model.\n\nQuantities:",
		Example: "  hyperlat theory --model uniform_lattice:a=1 --dim 2 --quantity S --k 0.1:10:100",
		Args:    cobra.NoArgs,
	}
	var (
		t                   theory
		r, k, at            []float64
		kmax, size, spacing float64
		dim, n              int
	)
	gn := func(ctx context.Context, m model.Model, x []float64) ([]float64, error) {
		return model.NPointCorrelation(ctx, m, n, x)
	}
	// These take no pattern.
	do := func(f func(ctx context.Context) (result, error)) func(context.Context, *pattern.Pattern) (result, error) {
		return func(ctx context.Context, _ *pattern.Pattern) (result, error) { return f(ctx) }
	}
	overR := func(f formula) func(context.Context, *pattern.Pattern) (result, error) {
		return do(func(ctx context.Context) (result, error) { return t.curve(ctx, f, "r", r, 4*spacing) })
	}
	overVectors := func(f formula, prefix string) func(context.Context, *pattern.Pattern) (result, error) {
		return do(func(ctx context.Context) (result, error) { return t.field(ctx, f, prefix, at) })
	}
	compute := choices(cmd, "quantity", "", []estimator{
		{"class", "", "the class and exponent of hyperuniformity, and whether it is cloaked", do(func(context.Context) (result, error) { return &t, nil })},
		{"K", "r", "Ripley's K", overR(model.KFunction)},
		{"pcf", "r", "the pair correlation", overR(model.PairCorrelation)},
		{"variance", "r", "the variance of the count in a ball", overR(model.NumberVariance)},
		{"S", "k", "the structure factor, without Bragg peaks", do(func(ctx context.Context) (result, error) {
			return t.curve(ctx, model.StructureFactor, "k", k, 15/spacing)
		})},
		{"pcf-at", "at", "the pair correlation at vectors", overVectors(model.PairCorrelationAt, "")},
		{"S-at", "at", "the structure factor at wave vectors", overVectors(model.StructureFactorAt, "k")},
		{"gn", "at n", "the n-point correlation", overVectors(gn, "")},
		{"peaks", "kmax", "the Bragg peaks", do(func(ctx context.Context) (result, error) {
			return model.BraggPeaks(ctx, t.Model, cmp.Or(kmax, 15/spacing))
		})},
		{"lambda", "", "the order metric Λ", do(func(ctx context.Context) (result, error) { return t.number(model.LambdaMetric(ctx, t.Model)) })},
		{"tau", "size", "the order metric τ", do(func(ctx context.Context) (result, error) { return t.number(model.TauMetric(ctx, t.Model, size)) })},
	})
	chosen, out := modelFlags(cmd), outputFlags(cmd)
	out.offerCSV(cmd)
	offers(cmd, "model", "model_info", "model_is_cloaked", "model_k_function", "model_pair_correlation", "model_number_variance",
		"model_structure_factor", "model_n_point_correlation", "model_bragg_peaks", "model_lambda_metric", "model_tau_metric")
	countFlag(cmd, &dim, "dim", "the model's dimension")
	listFlag(cmd, &r, "r", "the distances")
	listFlag(cmd, &k, "k", "the wave numbers")
	listFlag(cmd, &at, "at", "vectors, end to end")
	cmd.Flags().IntVar(&n, "n", 3, "the number of points in an arrangement")
	numberFlag(cmd, &kmax, "kmax", "the largest wave number")
	numberFlag(cmd, &size, "size", "half the side of the cube for τ (default: all of space)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if t.Model, err = chosen.model(a, dim, 0); err != nil {
			return err
		}
		if t.Info, err = model.Describe(t.Model); err != nil {
			return err
		}
		if dim != 0 && dim != t.Dim {
			return fmt.Errorf("--dim is %d but the model has %d dimensions; leave it out", dim, t.Dim)
		}
		if cloaked, err := model.IsCloaked(t.Model); err == nil {
			t.Cloaked = &cloaked
		}
		t.Quantity, spacing = cmd.Flag("quantity").Value.String(), math.Pow(t.Intensity, -1/float64(t.Dim))
		return out.show(a, func() (result, error) { return compute(cmd.Context(), nil) })
	}
	return cmd
}
