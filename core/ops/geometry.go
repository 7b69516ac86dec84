package ops

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

var geometryTopic = topic{
	operations: map[string]operation{
		"window":         only1("window", sameWindow),
		"window_info":    only1("window", describeWindow),
		"contains":       only2("window", "points", contains),
		"set_covariance": only2("window", "lags", setCovariance),
		"pattern":        with1("points", newPattern).hiding(markOptions...),
		"table_pattern":  with2("names", "columns", tablePattern).asPlumbing(),
		"atoms_pattern":  with1("points", atomsPattern).asPlumbing(),
		"select":         only2("pattern", "labels", selectLabels),
		"crop":           only2("pattern", "window", crop),
		"thin":           with2("pattern", "keep", thin),
		"rescale":        only2("pattern", "factor", rescale),
		"read":           with1("path", pointio.Read).hiding("syntax"),
		// The command line spells the range as one flag.
		"read_frames":  with1("path", readFrames).hiding("syntax", "frame", "cursor", "start", "stop", "step"),
		"close_frames": only1("cursor", closeFrames).asPlumbing(),
		"read_mask":    with2("path", "spacing", readMask),
		"write":        with2("pattern", "path", write),
	},
}

// sameWindow returns a window as decoding checked and completed it.
func sameWindow(_ context.Context, w window.Window) (window.Window, error) { return w, nil }

type windowInfo struct {
	Name      string    `json:"name"`
	Dim       int       `json:"dim"`
	Volume    float64   `json:"volume"`
	Lower     []float64 `json:"lower"`
	Upper     []float64 `json:"upper"`
	MaxRadius float64   `json:"max_radius"`
}

func describeWindow(_ context.Context, w window.Window) (windowInfo, error) {
	lower, upper := w.Bounds()
	return windowInfo{w.String(), w.Dim(), w.Volume(), lower, upper, w.MaxRadius()}, nil
}

func contains(ctx context.Context, w window.Window, points table) ([]bool, error) {
	return eachRow(ctx, "points", points, w.Dim(), 1024, w.Contains)
}

func setCovariance(ctx context.Context, w window.Window, lags table) ([]float64, error) {
	// One lag of a large polygon or mask takes milliseconds.
	return eachRow(ctx, "lags", lags, w.Dim(), 1, w.SetCovariance)
}

// eachRow applies f to the rows of a table of finite vectors, a chunk at a time.
func eachRow[T any](ctx context.Context, name string, t table, d, chunk int, f func([]float64) T) ([]T, error) {
	if err := t.fits(name, d); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(t.values, func(v float64) bool { return !fault.Finite(v) }); i >= 0 {
		return nil, fault.Input("%s holds %g; all coordinates must be finite", name, t.values[i])
	}
	results := make([]T, len(t.values)/d)
	return results, parallel.Chunks(ctx, len(results), chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			results[i] = f(t.values[i*d:][:d])
		}
		return nil
	})
}

func crop(ctx context.Context, p *pattern.Pattern, w window.Window) (*pattern.Pattern, error) {
	return p.CropContext(ctx, w)
}

func rescale(_ context.Context, p *pattern.Pattern, factor float64) (*pattern.Pattern, error) {
	return p.Rescale(factor)
}

func thin(_ context.Context, p *pattern.Pattern, keep float64, opt struct {
	Seed uint64 `json:"seed"`
}) (seeded, error) {
	thinned, err := p.Thin(keep, opt.Seed)
	return seeded{thinned, opt.Seed}, err
}

func readMask(ctx context.Context, path string, spacing []float64, opt struct {
	Origin []float64 `json:"origin"`
}) (window.Window, error) {
	return pointio.ReadMask(ctx, path, spacing, opt.Origin)
}

func write(ctx context.Context, p *pattern.Pattern, path string, opt struct {
	Comments []string `json:"comments"`
}) (any, error) {
	err := pointio.Write(ctx, path, p, opt.Comments...)
	if lost := pointio.Unwritten(path, p); lost != nil {
		return map[string][]string{"warnings": lost}, err
	}
	return nil, err
}
