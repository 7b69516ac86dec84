package cli

import (
	"bytes"
	"context"
	"strings"
	"testing"
)

func TestSimulateLikeDrawsTheBestOfTheComparison(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model uniform_lattice:a=0.5,intensity=4 --window box:100 --seed 1 -o a.csv")
	const choice = " --families poisson,uniform --nsim 8 --seed 2"
	c := decode[struct {
		Best struct{ Family string }
		Fits []struct{ Errors map[string]float64 }
	}](t, hyperlat(t, "compare a.csv --json"+choice))
	if c.Best.Family != "uniform" || len(c.Fits) != 2 || len(c.Fits[1].Errors) != 4 {
		t.Errorf("the comparison is %+v", c)
	}
	for flags, points := range map[string]int{"": 400, " --window box:1000": 4000, " --like-window box:50 --crop": 200} {
		text := hyperlat(t, "simulate --like a.csv"+choice+flags)
		if n := strings.Count(text, "\n"); !strings.Contains(text, "uniform_lattice") || n < points*99/100 || n > points*101/100+10 {
			t.Errorf("with%s there are %d lines, opening %.300s", flags, n, text)
		}
	}
	for line, words := range map[string]string{
		"simulate --like a.csv --sigma 0.2":      "--sigma has no effect",
		"simulate --window box:9 --quick":        "without --like",
		"simulate --like a.csv --window box:9,9": "dimensions",
		"fit a.csv --statistic G":                "without --test",
	} {
		var stdout, stderr bytes.Buffer
		if run(context.Background(), strings.Fields(line), &stdout, &stderr) == 0 || !strings.Contains(stderr.String(), words) {
			t.Errorf("%s says %q", line, &stderr)
		}
	}
}

func TestSimulateLikeSaysWhichModelItTakes(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model uniform_lattice:a=0.5 --window box:200 --seed 1 -o a.csv")
	for families, words := range map[string]string{
		"poisson,uniform":        "Simulating uniform, which is adequate",
		"poisson,reconstruction": "Simulating the reconstruction, since no formula fits",
		"poisson":                "Simulating poisson, though it does not fit",
	} {
		var stdout, stderr bytes.Buffer
		if run(context.Background(), strings.Fields("simulate --like a.csv --nsim 8 --seed 2 --families "+families), &stdout, &stderr) != 0 || !strings.Contains(stderr.String(), words) {
			t.Errorf("%s says %q", families, &stderr)
		}
	}
}

func TestEnvelopeAllowsForAStoredFit(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --sigma 0.2 --window box:15,15 --seed 1 -o a.csv")
	type test struct {
		Refitted bool
		PValue   float64
	}
	text := hyperlat(t, "fit a.csv --family gaussian --thinned --test --statistic G --nsim 19 --seed 1 --json")
	create(t, "fit.json", text)
	stored := decode[test](t, hyperlat(t, "envelope a.csv --model fit.json --statistic G --nsim 19 --seed 3 --json"))
	if direct := decode[struct{ Envelope test }](t, text).Envelope; !stored.Refitted || stored != direct {
		t.Errorf("the tests are %+v and %+v", stored, direct)
	}
}
