package compare

import (
	"cmp"
	"math"
	"slices"
)

// evidence is the difference in misfit that tells two models apart. A misfit is like twice
// a negative log-likelihood, so a true model loses by this much under once in a thousand times.
const evidence = 10

// The values of Result.Outcome.
const decided, tie, noneFits = "clear", "tie", "none_fits"

// claims reports whether e's model is a lattice or hyperuniform, which needs evidence.
// A reconstruction has its long waves from the verdict on the data.
func (e *entry) claims() bool {
	_, isLattice := e.Params["spacing"]
	return e.Family != reconstruction && (isLattice || e.Hyperuniform)
}

// crystalMisfit is e's misfit in the summaries that show a lattice, and orderMisfit that in those
// which show a lattice or hyperuniformity.
func (e *entry) crystalMisfit() float64 { return e.misfits[directions] + e.misfits[peaks] }
func (e *entry) orderMisfit() float64   { return e.crystalMisfit() + e.misfits[longWaves] }

// lead returns by how much e's misfit is below that of every rival that claims nothing, or
// +Inf if there is none. A reconstruction copies the long waves, so it is no rival of an adequate model.
func (e *entry) lead(all []*entry, misfit func(*entry) float64) float64 {
	least := math.Inf(1)
	for _, rival := range all {
		if !rival.claims() && (rival.Family != reconstruction || e.Verdict != adequate) {
			least = min(least, misfit(rival))
		}
	}
	return least - misfit(e)
}

// supported reports whether the data show what e claims: it is clearly nearer to them
// than any plainer model where order shows, and has no axes or peaks that they lack.
func (e *entry) supported(all []*entry) bool {
	return !e.claims() || e.lead(all, (*entry).orderMisfit) > evidence && e.lead(all, (*entry).crystalMisfit) > -evidence
}

// fits reports whether e is a model with a formula that can be recommended.
func (e *entry) fits() bool {
	return e.Verdict == adequate && !e.Unsupported && e.Family != reconstruction
}

// merit returns e's group, and its place there; the least of both comes first. The charge
// for parameters chooses among models that fit. Of the others, the nearest is the most useful.
func (e *entry) merit() (group int, place float64) {
	switch {
	case e.fits():
		return 0, e.Score
	case !e.Unsupported:
		return 1, e.Misfit
	}
	return 2, e.Misfit
}

// rank marks the entries whose claims the data do not support, and puts the best first.
func rank(entries []*entry) {
	for _, e := range entries {
		e.Unsupported = !e.supported(entries)
	}
	slices.SortStableFunc(entries, func(a, b *entry) int {
		groupA, placeA := a.merit()
		groupB, placeB := b.merit()
		return cmp.Or(cmp.Compare(groupA, groupB), cmp.Compare(placeA, placeB))
	})
}

// variance is what the noise of the simulations' mean adds to a misfit in so many bins.
func (e *entry) variance(bins int) float64 {
	n := float64(e.Simulations)
	return 4*e.Misfit/n + 2*float64(bins)/(n*(n-1))
}

// ties reports whether the data cannot tell e from the best entry.
func (e *entry) ties(best *entry, bins int) bool {
	margin := evidence + 2*math.Sqrt(e.variance(bins)+best.variance(bins))
	if !best.fits() {
		return !e.Unsupported && e.Misfit < best.Misfit+margin
	}
	// With other simulations, the best model's claim might have lacked evidence.
	narrowly := best.claims() && !e.claims() && e.orderMisfit() < best.orderMisfit()+2*evidence
	return e.Verdict == adequate && e.Family != reconstruction && (e.Score < best.Score+margin || narrowly)
}

// outcome says what ranked entries amount to, and names those that tie with the first.
func outcome(entries []*entry, bins int) (word string, tied []string) {
	for _, e := range entries[1:] {
		if e.ties(entries[0], bins) {
			tied = append(tied, e.Label())
		}
	}
	switch {
	case !entries[0].fits():
		return noneFits, tied
	case len(tied) > 0:
		return tie, tied
	}
	return decided, nil
}

// lacksRival reports whether the least score goes to a claim that no axes or peaks bear out. That
// model may lead only because no plainer one repels as the data do. Where a rival is
// not cheap, it is wanted only against an adequate model.
func lacksRival(entries []*entry, cheap bool) bool {
	first := slices.MinFunc(entries, byScore)
	return first.claims() && first.lead(entries, (*entry).crystalMisfit) < evidence && (cheap || first.Verdict == adequate)
}
