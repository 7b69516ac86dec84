package ops

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"hyperlat/core/analysis"
	"hyperlat/core/fit"
	"hyperlat/core/pointio"
)

// intervals takes a plain fit, or one from a report, which has more fields.
func intervals(ctx context.Context, f *analysis.Fit, opt fit.IntervalOptions) (*fit.Bootstrap, error) {
	return fit.Intervals(ctx, &f.Result, opt)
}

// saveReport writes a report's page, or its JSON if the path ends in .json.
func saveReport(_ context.Context, r *analysis.Report, path string) (any, error) {
	return nil, pointio.WriteFile(path, func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(path), ".json") {
			_, err := io.WriteString(w, r.HTML())
			return err
		}
		text, err := Marshal(r)
		if err == nil {
			_, err = w.Write(append(text, '\n'))
		}
		return err
	})
}
