package compare

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// tested returns an entry with a misfit, of which longWaves and peaks have the given
// parts. It has so many simulations that their noise is nothing.
func tested(family, verdict string, score, misfit, inWaves, inPeaks float64) *entry {
	e := &entry{}
	e.Family, e.Verdict, e.Score, e.Misfit, e.Simulations = family, verdict, score, misfit, math.MaxInt32
	e.misfits[longWaves], e.misfits[directions], e.misfits[peaks] = inWaves, inPeaks/4, inPeaks*3/4
	e.Hyperuniform = family == "ginibre" || family == reconstruction
	if family == "gaussian" || family == "stable" {
		e.Params = map[string]float64{"spacing": 1}
	}
	return e
}

func TestTheChoice(t *testing.T) {
	for name, c := range map[string]struct {
		entries     []*entry
		order, tied []string
		outcome     string
	}{
		"the score decides among those that fit": {
			[]*entry{tested("thomas", adequate, 81, 50, 0, 0), tested("matern-ii", rejected, 20, 10, 0, 0), tested("poisson", adequate, 70, 65, 0, 0)},
			[]string{"poisson", "thomas", "matern-ii"}, nil, decided},
		"scores within ten tie": {
			[]*entry{tested("thomas", adequate, 79, 50, 0, 0), tested("poisson", adequate, 70, 65, 0, 0)},
			[]string{"poisson", "thomas"}, []string{"thomas"}, tie},
		"a lattice needs evidence": {
			[]*entry{tested("gaussian", adequate, 40, 30, 2, 4), tested("poisson", adequate, 90, 85, 12, 4)},
			[]string{"poisson", "gaussian"}, []string{"gaussian"}, tie},
		"so does hyperuniformity, against any plain model": {
			[]*entry{tested("ginibre", adequate, 40, 30, 2, 0), tested("poisson", rejected, 109, 105, 50, 0), tested("matern-ii", rejected, 90, 85, 5, 0)},
			[]string{"matern-ii", "poisson", "ginibre"}, nil, noneFits},
		"narrow evidence is a tie": {
			[]*entry{tested("poisson", adequate, 90, 85, 17, 4), tested("gaussian", adequate, 40, 30, 2, 0), tested("stable", adequate, 60, 30, 2, 0)},
			[]string{"gaussian", "stable", "poisson"}, []string{"poisson"}, tie},
		"peaks are evidence": {
			[]*entry{tested("poisson", adequate, 90, 85, 2, 24), tested("gaussian", adequate, 40, 30, 2, 4)},
			[]string{"gaussian", "poisson"}, nil, decided},
		"long waves are evidence, though a reconstruction copies them": {
			[]*entry{tested(reconstruction, adequate, 30, 20, 0, 0), tested("poisson", rejected, 900, 895, 500, 0), tested("gaussian", adequate, 40, 30, 2, 8)},
			[]string{"gaussian", reconstruction, "poisson"}, nil, decided},
		"peaks that the data lack outweigh long waves": {
			[]*entry{tested("gaussian", rejected, 140, 130, 2, 12), tested("poisson", rejected, 900, 895, 500, 2)},
			[]string{"poisson", "gaussian"}, nil, noneFits},
		"a rejected lattice needs evidence against the reconstruction": {
			[]*entry{tested("gaussian", rejected, 60, 50, 2, 4), tested("poisson", rejected, 900, 895, 500, 0), tested(reconstruction, adequate, 400, 55, 2, 0)},
			[]string{reconstruction, "poisson", "gaussian"}, nil, noneFits},
		"a crystal that nothing fits is nearest to a lattice": {
			[]*entry{tested(reconstruction, rejected, 700, 400, 2, 360), tested("gaussian", rejected, 160, 150, 2, 4), tested("stable", rejected, 150, 155, 2, 4)},
			[]string{"gaussian", "stable", reconstruction}, []string{"stable"}, noneFits},
	} {
		rank(c.entries)
		var order []string
		for _, e := range c.entries {
			order = append(order, e.Family)
		}
		if word, tied := outcome(c.entries, 0); !slices.Equal(tied, c.tied) || word != c.outcome || !slices.Equal(order, c.order) {
			t.Errorf("%s: got %q, %s, tied with %q", name, order, word, tied)
		}
	}
}

func TestATieAllowsForTheNoiseOfTheSimulations(t *testing.T) {
	// The scatter of a misfit of 50 in 20 bins, over sets of 4 simulations.
	const bins, n, trials = 20, 4, 2000
	s, data, sum := rng.New(1), slices.Repeat([]float64{math.Sqrt(50.0 / bins)}, bins), 0.0
	for range trials {
		sum += math.Pow(noise{}.misfit(data, normalRows(s, n, bins))-50, 2)
	}
	best := tested("poisson", adequate, 60, 50, 0, 0)
	best.Simulations = n
	testkit.Close(t, "the variance", best.variance(bins), sum/trials, testkit.Sigmas*sum/trials*math.Sqrt(3.0/trials))

	// Each has the variance 4·50/4 + 2·84/(4·3) = 64, so the margin is 10 + 2√128 = 32.6.
	for _, verdict := range []string{adequate, rejected} {
		for gap, want := range map[float64]bool{32: true, 33: false} {
			other := tested("thomas", verdict, 60+gap, 50, 0, 0)
			other.Simulations, best.Verdict = n, verdict
			if verdict == rejected {
				// The misfits are then compared: 4·85/4 + 14 = 99 gives the margin 35.5.
				other.Misfit += gap + 3
			}
			if other.ties(best, 84) != want {
				t.Errorf("%s, %g behind: a tie is %v", verdict, gap, !want)
			}
		}
	}
}

func TestARivalIsWantedAgainstALatticeThatShowsNoPeaks(t *testing.T) {
	for _, c := range []struct {
		first       *entry
		cheap, want bool
	}{
		{tested("gaussian", adequate, 40, 30, 0, 4), false, true},
		{tested("gaussian", rejected, 40, 30, 0, 4), false, false},
		{tested("gaussian", rejected, 40, 30, 0, 4), true, true},
		{tested("gaussian", adequate, 40, 30, 0, 2), true, false},
		{tested("thomas", adequate, 40, 30, 0, 4), true, false},
	} {
		if lacksRival([]*entry{tested("poisson", rejected, 900, 895, 500, 12), c.first}, c.cheap) != c.want {
			t.Errorf("%+v: got %v", c.first.Standing, !c.want)
		}
	}
}
