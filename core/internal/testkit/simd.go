package testkit

import (
	"testing"

	"hyperlat/core/internal/simd"
)

// EachLevel runs test with the plain Go kernels and with each set of vector
// kernels that the processor has.
func EachLevel(t *testing.T, test func(t *testing.T)) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	for _, level := range simd.Supported() {
		simd.Active = level
		t.Run(level.String(), test)
	}
}
