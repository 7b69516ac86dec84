package parallel

import (
	"context"
	"errors"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// Share splits the replicates of one Table between processes. Each worker
// makes the same call with a range of rows; the caller then makes it once more
// with all their rows, and gets what a single process would have computed.
type Share struct {
	// First and Count name the rows to compute when Rows is nil. Table then
	// fills Rows and Total, and returns ErrShared.
	First, Count int
	// Rows, if given, is the whole table, and nothing is computed.
	Rows []float64
	// Total is the number of rows in the whole table.
	Total int
}

// ErrShared ends a call that was asked for a share of its table only.
var ErrShared = errors.New("only a share of the replicates was asked for")

type shareKey struct{}

// WithShare applies s to the one Table that a call under ctx makes.
func WithShare(ctx context.Context, s *Share) context.Context {
	return context.WithValue(ctx, shareKey{}, s)
}

// Table runs n Replicates, each filling its row of width values, and returns
// the rows end to end. A row must depend on its number alone.
func Table(ctx context.Context, stage string, n, width int, fill func(ctx context.Context, i int, row []float64) error) ([]float64, error) {
	if err := memory.Check(16*float64(n)*float64(width), "the table of simulated values"); err != nil {
		return nil, err
	}
	share, _ := ctx.Value(shareKey{}).(*Share)
	first, count := 0, n
	if share != nil {
		if share.Rows != nil {
			if len(share.Rows) != n*width {
				return nil, fault.Input("the workers returned %d values, not %d rows of %d; run the same version of hyperlat on all of them", len(share.Rows), n, width)
			}
			return slices.Clone(share.Rows), nil
		}
		first = min(max(share.First, 0), n)
		count = min(max(share.Count, 0), n-first)
	}
	rows := make([]float64, count*width)
	err := Replicates(WithShare(ctx, nil), stage, count, func(ctx context.Context, _, i int) error {
		return fill(ctx, first+i, rows[i*width:(i+1)*width:(i+1)*width])
	})
	if err == nil && share != nil {
		share.Rows, share.Total, err = rows, n, ErrShared
	}
	return rows, err
}
