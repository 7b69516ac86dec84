package analysis

import (
	"context"
	"strings"
	"testing"

	"hyperlat/core/figure"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func TestTheReportHasTheTypicalCell(t *testing.T) {
	ctx, w := context.Background(), testkit.Must(window.NewBox([]float64{0, 0}, []float64{50, 50}))
	p := testkit.Must(model.Sample(ctx, model.Poisson{Dim: 2, Intensity: 1}, w, 1))
	a := &analyst{ctx: ctx, Report: &Report{Pattern: Overview{Dim: 2, Window: w}, Pictures: map[string]figure.Card{}}}
	if err := a.tessellate(p); err != nil {
		t.Fatal(err)
	}
	testkit.Close(t, "the mean perimeter", a.Cells.Typical.Surface, 4, testkit.Sigmas*a.Cells.StdErr.Surface)
	if page := a.HTML(); !strings.Contains(page, "mean perimeter") || !strings.Contains(page, "Local bond order") {
		t.Error("the page lacks the cells")
	}
}
