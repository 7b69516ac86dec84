package envelope

import "hyperlat/core/figure"

// Table has a row for each distance.
func (r *Result) Table() figure.Table {
	return figure.NewTable("r observed lower central upper", r.R, r.Observed, r.Lower, r.Central, r.Upper)
}
