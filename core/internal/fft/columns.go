package fft

import "context"

// Columns transforms the columns of matrices, which needs no transposition. It is
// safe for concurrent use.
type Columns struct{ axis *axis }

// NewColumns returns a plan for about so many columns of length n at a time. The
// caller has checked that the matrices, and ColumnsBytes for each thread, fit in memory.
func NewColumns(n, lines int) Columns { return Columns{newAxis(n, lines)} }

// ColumnsBytes returns about how much scratch space such a plan needs.
func ColumnsBytes(n, lines int) float64 {
	values := 3 * float64(n)
	if !smooth(n) {
		values *= 4 // The chirp is twice as long, and has its own tables.
	}
	if lines >= laneGroup && n <= 1<<14 {
		values *= 8
	}
	return 16 * values
}

// Forward transforms each column of x, an n × width matrix, with the sign of Plan.Forward.
func (c Columns) Forward(ctx context.Context, x []complex128, width int) error {
	return c.axis.columns(ctx, x, x, width, forward)
}
