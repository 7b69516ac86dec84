package ops

import (
	"context"

	"hyperlat/core/figure"
)

// displayed is a result that can present itself.
type displayed interface {
	Card() figure.Card
	String() string
}

func card(_ context.Context, r displayed) (figure.Card, error) { return r.Card(), nil }
func text(_ context.Context, r displayed) (string, error)      { return r.String(), nil }
func html(_ context.Context, r displayed) (string, error)      { return r.Card().HTML(), nil }
func svg(_ context.Context, r displayed) (string, error)       { return r.Card().SVG(), nil }
