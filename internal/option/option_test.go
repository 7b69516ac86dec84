package option

import (
	"reflect"
	"testing"
)

type example struct {
	N     int       `json:"n,omitzero" default:"999"`
	Level float64   `json:"level,omitzero" default:"0.05"`
	Kind  string    `json:"kind" default:"area"`
	Keep  []float64 `json:"keep" default:"[1]"`
	KMax  float64   `json:"kmax,omitzero"`
}

func TestFilledKeepsWhatIsGiven(t *testing.T) {
	got, want := Filled(example{Level: 0.1}), example{999, 0.1, "area", []float64{1}, 0}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSharedNeedsEachField(t *testing.T) {
	type part struct{ Kind string }
	if got := Shared[part](example{Kind: "erl"}); got.Kind != "erl" {
		t.Errorf("got %v", got)
	}
	defer func() {
		if recover() == nil {
			t.Error("a missing field went unnoticed")
		}
	}()
	Shared[example](part{})
}
