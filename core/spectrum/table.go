package spectrum

import "hyperlat/core/figure"

// Table has a row for each wave vector.
func (s *Spectrum) Table() figure.Table {
	return figure.Vectors("k", s.K, s.Dim).With("value stderr", s.Value, s.StdErr)
}

// Table has a row for each shell.
func (r *Radial) Table() figure.Table {
	return figure.NewTable("k value stderr count effective", r.K, r.Value, r.StdErr, r.Count, r.Effective)
}
