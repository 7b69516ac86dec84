// Table1 reproduces Table 1 of Klatt, Last and Henze: the power of their test
// on a square lattice matched with a Poisson process of intensity 3, on a torus
// of side L, with each point removed with probability s.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

var sides = []float64{50, 100, 150, 200, 250, 300, 400}

// paper has the published rates, from paperSamples samples each and rounded to
// two decimals. In the cells left out, the paper's asterisks, all were rejected.
var paper = []struct {
	s     float64
	rates []float64
}{
	{0, []float64{0.05, 0.05, 0.06, 0.05, 0.05, 0.05, 0.05}},
	{0.0001, []float64{0.08, 0.20, 0.41, 0.63, 0.82, 0.93, 0.99}},
	{0.00025, []float64{0.13, 0.41, 0.77, 0.94, 0.99, 1}},
	{0.0005, []float64{0.20, 0.69, 0.96, 1}},
	{0.00075, []float64{0.27, 0.84, 0.99, 1}},
	{0.001, []float64{0.34, 0.92, 1}},
	{0.0025, []float64{0.67, 1}},
	{0.005, []float64{0.88}},
	{0.0075, []float64{0.94}},
	{0.01, []float64{0.97}},
	{0.025, []float64{0.99}},
	{0.05, []float64{1}},
	{0.075, []float64{1}},
	{0.1, []float64{1}},
}

const (
	paperSamples = 10000
	// threeSigma is the two-sided p-value below which a cell disagrees.
	threeSigma = 0.0027
)

func main() {
	samples := flag.Int("samples", 1000, "samples in each cell")
	seed := flag.Uint64("seed", 1, "seed of the first column; the others follow")
	null := flag.String("null", "published", "null law: published or exact")
	flag.Parse()

	opt := hyperuniformity.PowerOptions{NSim: *samples, KMax: 0.75, Null: *null}
	for _, row := range paper {
		opt.Keep = append(opt.Keep, 1-row.s)
	}
	var columns []*hyperuniformity.PowerResult
	for j, side := range sides {
		torus, err := window.NewBox([]float64{0, 0}, []float64{side, side}, true)
		if err != nil {
			log.Fatal(err)
		}
		opt.Seed = *seed + uint64(j)
		column, err := hyperuniformity.PowerStudy(context.Background(), model.MatchedLattice{Dim: 2, Rho: 3}, torus, opt)
		if err != nil {
			log.Fatal(err)
		}
		log.Printf("L = %g: %.3f", side, column.Rate)
		columns = append(columns, column)
	}
	report(columns)
}

func report(columns []*hyperuniformity.PowerResult) {
	n := columns[0].NSim
	fmt.Printf("Rejection rates in %d simulated samples a cell, with the paper's in brackets (\\* where it rejected all).\n", n)
	fmt.Print("✓ marks a cell within Monte Carlo error of the paper's, and ✗ any other.\n\n| s |")
	rule := "|---|"
	for _, side := range sides {
		fmt.Printf(" L = %g |", side)
		rule += "---|"
	}
	fmt.Println("\n" + rule)
	agreeing, least := 0, 1.0
	for i, row := range paper {
		fmt.Printf("| %g |", row.s)
		for j, column := range columns {
			published, lo, hi := "\\*", paperSamples, paperSamples
			if j < len(row.rates) {
				count := int(math.Round(row.rates[j] * paperSamples))
				published, lo, hi = fmt.Sprintf("%.2f", row.rates[j]), count-paperSamples/200, min(count+paperSamples/200, paperSamples-1)
			}
			// Of the counts that round to the paper's rate, take the nearest to ours.
			theirs := min(max(int(math.Round(column.Rate[i]*paperSamples)), lo), hi)
			p, mark := fisher(int(math.Round(column.Rate[i]*float64(n))), n, theirs, paperSamples), "✗"
			if least = min(least, p); p >= threeSigma {
				agreeing, mark = agreeing+1, "✓"
			}
			fmt.Printf(" %.3f (%s) %s |", column.Rate[i], published, mark)
		}
		fmt.Println()
	}
	fmt.Printf("\n%d of %d cells agree: Fisher's exact test, allowing for the paper's rounding, gives p ≥ %g (three standard errors). The least p is %.2g.\n",
		agreeing, len(paper)*len(sides), threeSigma, least)
}

// fisher returns the two-sided p-value for a hits in n trials and b in m having
// the same probability.
func fisher(a, n, b, m int) float64 {
	choose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	var below, above float64
	for k := max(0, a+b-m); k <= min(n, a+b); k++ {
		p := math.Exp(choose(n, k) + choose(m, a+b-k) - choose(n+m, a+b))
		if k <= a {
			below += p
		}
		if k >= a {
			above += p
		}
	}
	return min(1, 2*min(below, above))
}
