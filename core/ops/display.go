package ops

import (
	"context"

	"hyperlat/core/figure"
)

var displayTopic = topic{
	operations: map[string]operation{
		"card": only1("result", card).asPlumbing(),
		"text": only1("result", text).asPlumbing(),
		"html": only1("result", html).asPlumbing(),
		"svg":  only1("result", svg).asPlumbing(),
	},
}

// displayed is a result that can present itself.
type displayed interface {
	Card() figure.Card
	String() string
}

func card(_ context.Context, r displayed) (figure.Card, error) { return r.Card(), nil }
func text(_ context.Context, r displayed) (string, error)      { return r.String(), nil }
func html(_ context.Context, r displayed) (string, error)      { return r.Card().HTML(), nil }
func svg(_ context.Context, r displayed) (string, error)       { return r.Card().SVG(), nil }
