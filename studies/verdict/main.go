// Command verdict measures how often each verdict is given, and the errors of
// Whittle's exponent, for the tables in docs/accuracy.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"regexp"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
)

func main() {
	only := flag.String("only", "", "a regular expression for the rows to run, matched against \"table: pattern, window\"")
	samples := flag.Int("n", 500, "samples in a row; a fifth as many above 50,000 points, and else 4 times as many for the exponent 1")
	flag.Parse()
	chosen := regexp.MustCompile(*only)
	for t, table := range tables() {
		fmt.Printf("\n%s\n\n| pattern | window | points | samples | consistent | undecided | slow decay | not hyperuniform | not stationary | α | error | coverage |\n", table.title)
		for i, row := range table.rows {
			if chosen.MatchString(fmt.Sprintf("%s: %s, %s", table.title, row.name, row.where.name)) {
				run(row, *samples, uint64(100*t+i))
			}
		}
	}
}

func run(row row, samples int, seed uint64) {
	info := must(model.Describe(row.model))
	points := info.Intensity * row.where.window.Volume()
	if points > 50_000 {
		samples /= 5
	} else if row.alpha == 1 { // Here the test of the law k sits on its level, which is worth knowing closely.
		samples *= 4
	}
	study := must(hyperuniformity.PowerStudy(context.Background(), row.model, row.where.window, hyperuniformity.PowerOptions{Method: "verdict", NSim: samples, Seed: seed}))
	fmt.Printf("| %s | %s | %.0f | %d |", row.name, row.where.name, points, samples)
	for _, verdict := range []string{hyperuniformity.Consistent, hyperuniformity.Undecided, hyperuniformity.SlowDecay, hyperuniformity.NotHyperuniform, hyperuniformity.NotStationary} {
		fmt.Printf(" %.1f |", 100*study.Verdicts[verdict][0])
	}
	var squares, covered float64
	for i, alpha := range study.Alpha {
		squares += (alpha - row.alpha) * (alpha - row.alpha)
		if study.AlphaLower[i] <= row.alpha && row.alpha <= study.AlphaUpper[i] {
			covered++
		}
	}
	fmt.Printf(" %g | %.2f | %.0f |\n", row.alpha, math.Sqrt(squares/float64(samples)), 100*covered/float64(samples))
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
