// Package testkit holds the helpers that the tests of several packages share.
package testkit

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/fault"
)

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Close fails unless |got − want| ≤ tolerance.
func Close(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g within %.3g", what, got, want, tolerance)
	}
}

// Sigmas is the tolerance of statistical tests, in standard errors. A correct
// Gaussian mean exceeds it 7 times in a million, which allows for the few
// thousand comparisons that the whole suite makes.
const Sigmas = 4.5

// Mean fails unless the mean of independent samples is within Sigmas standard
// errors of want.
func Mean(t testing.TB, what string, samples []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(samples, nil)
	Close(t, "mean of "+what, mean, want, Sigmas*sd/math.Sqrt(float64(len(samples)))+1e-12*math.Abs(want))
}

// Rate fails unless hits in n trials are within Sigmas standard errors of the probability p.
func Rate(t testing.TB, what string, hits, n int, p float64) {
	t.Helper()
	Close(t, "rate of "+what, float64(hits)/float64(n), p, Sigmas*math.Sqrt(p*(1-p)/float64(n)))
}

// Refused fails unless err is an input error whose message has all the words.
func Refused(t testing.TB, err error, words ...string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) {
		t.Errorf("got %v, want an input error with %q", err, words)
		return
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error %q lacks %q", err, word)
		}
	}
}

// Reference decodes testdata/name, a JSON file, into v.
func Reference(t testing.TB, name string, v any) {
	t.Helper()
	if err := json.Unmarshal(Must(os.ReadFile(filepath.Join("testdata", name))), v); err != nil {
		t.Fatal(err)
	}
}

// Measured returns the path of a measured pattern in the folder that
// HYPERLAT_DATA names (../shared/data from the repository's root by default).
// It skips the test where the file is missing: such data are not ours to ship.
func Measured(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("HYPERLAT_DATA")
	if dir == "" {
		_, here, _, _ := runtime.Caller(0)
		dir = filepath.Join(filepath.Dir(here), "../../../../shared/data")
	}
	file := filepath.Join(dir, name)
	if _, err := os.Stat(file); err != nil {
		t.Skipf("%s is missing; set HYPERLAT_DATA to the folder that holds it", name)
	}
	return file
}

// Slow keeps a test out of the quick ones, which go test -short runs.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
