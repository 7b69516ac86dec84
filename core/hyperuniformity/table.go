package hyperuniformity

import "hyperlat/core/figure"

// Table has a row for each scale.
func (r *ExponentResult) Table() figure.Table {
	return figure.NewTable("scale energy k s", r.Scales, r.Energy, r.K, r.S)
}

// Table has a row for each share of the points that is kept.
func (r *PowerResult) Table() figure.Table {
	return figure.NewTable("keep rate stderr", r.Keep, r.Rate, r.StdErr)
}
