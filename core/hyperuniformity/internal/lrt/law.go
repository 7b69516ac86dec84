package lrt

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

// Law is a null distribution of T.
type Law interface {
	// PValue returns P(T ≥ statistic). Beyond the law's reach it returns the
	// probability at that reach, and says that this is an upper bound.
	PValue(statistic float64) (p float64, bound bool)
}

// Critical returns the value of T above which the p-value is at most level.
func Critical(law Law, level float64) float64 {
	lo, hi := 0.0, 2048.0
	for range 60 {
		if p, _ := law.PValue((lo + hi) / 2); p <= level {
			hi = (lo + hi) / 2
		} else {
			lo = (lo + hi) / 2
		}
	}
	return hi
}

// Published is the law of Klatt, Last and Henze: an atom of 0.5585 at 0, and
// otherwise χ² with 0.94 degrees of freedom.
type Published struct{}

// PValue implements Law. Its reach is where float64 would soon underflow.
func (Published) PValue(statistic float64) (p float64, bound bool) {
	const atom, freedom, reach = 0.5585, 0.94, 1300
	if statistic <= 0 {
		return 1, false
	}
	return (1 - atom) * mathext.GammaIncRegComp(freedom/2, min(statistic, reach)/2), statistic > reach
}

// tabulated is a simulated law: log P(T > t) at ascending t, from t = 0.
type tabulated struct{ t, logTail []float64 }

func (l *tabulated) PValue(statistic float64) (p float64, bound bool) {
	if statistic <= 0 {
		return 1, false
	}
	i := sort.SearchFloat64s(l.t, statistic)
	if i == len(l.t) {
		return math.Exp(l.logTail[i-1]), true
	}
	share := (statistic - l.t[i-1]) / (l.t[i] - l.t[i-1])
	return math.Exp(l.logTail[i-1] + share*(l.logTail[i]-l.logTail[i-1])), false
}
