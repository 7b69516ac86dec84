package recent

import "testing"

func TestTheLeastRecentValueGoes(t *testing.T) {
	var c Cache[int]
	computed := 0
	get := func(key int) int {
		value, _ := c.Get([]float64{float64(key)}, func() (*int, error) { computed++; return &key, nil })
		return *value
	}
	for key := range size + 10 {
		get(key)
		get(0)
	}
	if computed != size+10 || len(c.entries) != size || get(11) != 11 || computed != size+10 {
		t.Errorf("%d values were computed, and %d are kept", computed, len(c.entries))
	}
	if get(10) != 10 || computed != size+11 {
		t.Error("an old value was kept")
	}
}
