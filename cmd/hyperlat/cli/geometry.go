package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"hyperlat/core/figure"
	"hyperlat/core/window"
)

// geometry is what a window says of itself, and of the vectors given.
type geometry struct {
	Window        window.Window `json:"window"`
	Volume        float64       `json:"volume"`
	Lower         []float64     `json:"lower"`
	Upper         []float64     `json:"upper"`
	MaxRadius     float64       `json:"max_radius"`
	Contains      []bool        `json:"contains,omitempty"`
	SetCovariance []float64     `json:"set_covariance,omitempty"`
}

func (g *geometry) Card() figure.Card {
	card := figure.Card{Title: g.Window.String(), Rows: []figure.Row{
		{Name: "volume", Value: fmt.Sprintf("%.6g", g.Volume)},
		{Name: "bounds", Value: fmt.Sprint(g.Lower, " to ", g.Upper)},
		{Name: "largest distance", Value: fmt.Sprintf("%.6g", g.MaxRadius)},
	}}
	if g.Contains != nil {
		card.Rows = append(card.Rows, figure.Row{Name: "contains", Value: fmt.Sprint(g.Contains)})
	}
	if g.SetCovariance != nil {
		card.Rows = append(card.Rows, figure.Row{Name: "set covariance", Value: fmt.Sprintf("%.6g", g.SetCovariance)})
	}
	return card
}

func windowCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "window",
		Short:   "Describe a window",
		Long:    "Print a window's volume and bounds, whether it contains points, and its set covariance |W ∩ (W + h)|.",
		Example: "  hyperlat window --window ball:0,0:5 --contains 3,4,4,4 --lags 1,0",
		Args:    cobra.NoArgs,
	}
	var where windowFlags
	var points, lags []float64
	where.add(cmd, "the window")
	out := outputFlags(cmd)
	listFlag(cmd, &points, "contains", "points, end to end")
	listFlag(cmd, &lags, "lags", "the lags h, end to end")
	offers(cmd, "window", "window_info", "contains", "set_covariance")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		w, err := where.required(cmd.Context(), a)
		if err != nil {
			return err
		}
		if len(points)%w.Dim() != 0 || len(lags)%w.Dim() != 0 {
			return fmt.Errorf("--contains has %d numbers and --lags %d; give %d for each vector", len(points), len(lags), w.Dim())
		}
		g := &geometry{Window: w, Volume: w.Volume(), MaxRadius: w.MaxRadius()}
		g.Lower, g.Upper = w.Bounds()
		for x := range slices.Chunk(points, w.Dim()) {
			g.Contains = append(g.Contains, w.Contains(x))
		}
		for h := range slices.Chunk(lags, w.Dim()) {
			g.SetCovariance = append(g.SetCovariance, w.SetCovariance(h))
		}
		return out.show(a, func() (result, error) { return g, nil })
	}
	return cmd
}
