package compare

import (
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
)

func TestDeterminantalIsAmongTheUsualFamilies(t *testing.T) {
	testkit.Slow(t)
	r := testkit.Must(Models(ctx, sample(model.Determinantal{Dim: 2}, 16), Options{NSim: 8}))
	place := func(family string) int {
		return slices.IndexFunc(r.Fits, func(c Candidate) bool { return c.Family == family })
	}
	if i := place(determinantal); i < 0 || i > place("poisson") || i > place("matern-ii") {
		t.Errorf("the comparison is %v", r)
	}
}
