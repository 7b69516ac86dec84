package summary

// String returns the card as text.
func (c *Curve) String() string { return c.Card().String() }

// String returns the card as text.
func (f *FryPlot) String() string { return f.Card().String() }

// String returns the card as text.
func (a *Angles) String() string { return a.Card().String() }

// String returns the card as text.
func (b *Boxes) String() string { return b.Card().String() }

// String returns the card as text.
func (r *Profiles) String() string { return r.Card().String() }
