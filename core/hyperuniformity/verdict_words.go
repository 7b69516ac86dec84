package hyperuniformity

import (
	"fmt"
	"slices"
	"strings"
)

// explain returns the verdict as one paragraph.
func (r *VerdictResult) explain(c *hearing) string {
	if r.Verdict == NotStationary {
		return strings.TrimSpace(fmt.Sprintf("The pattern is not stationary, so it cannot be called hyperuniform or not: %s. %s", c.uneven, c.thin))
	}
	sentences := []string{r.sayFinding(c), r.sayNumbers(c), c.thin, r.saySamples()}
	if c.Len() > 0 {
		sentences = append(sentences, fmt.Sprintf("This speaks for wavelengths up to %.3g (%.3g mean spacings), and says nothing of longer ones.", r.Wavelength, r.Wavelength/c.spacing))
	}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func (r *VerdictResult) sayFinding(c *hearing) string {
	needed := fmt.Sprintf("About %d points, in a larger window of the same shape, should decide.", r.PointsNeeded)
	e := c.evidence
	switch {
	case c.vanishing:
		return "The pattern is consistent with hyperuniformity: its long waves vanish up to rounding, as those of a perfect lattice or a stealthy pattern do."
	case e == nil:
		return fmt.Sprintf("The sample is too small to judge: its window holds only %.0f long waves, at %d wavelengths. %s", c.Modes(), c.Len(), needed)
	}
	p2, p1 := "p "+formatP(r.PValues[0], false), "p "+formatP(r.PValues[1], false)
	rejected := fmt.Sprintf("S(k) does not fall to 0 as k² (%s) or as k (%s)", p2, p1)
	switch {
	case r.Verdict == Consistent && e.negligible():
		return "The pattern is consistent with hyperuniformity: its longest waves are far weaker than one missing point would make them."
	case r.Verdict == Consistent && e.classI(r.Level):
		return fmt.Sprintf("The pattern is consistent with hyperuniformity: S(k) falls towards 0, a flat spectrum does not fit, and a plateau adds nothing to the law k² of class I (%s).", p2)
	case r.Verdict == Consistent:
		return fmt.Sprintf("The pattern is consistent with hyperuniformity: S(k) falls towards 0 as k (%s), the law of class II, which fits better than a plateau.", p1)
	case r.Verdict == SlowDecay && e.plateauOverSlope() > -plateauMargin:
		return fmt.Sprintf("The pattern is not hyperuniform of class I or II: %s. It does fall, as a slower power of k would in class III, but a low plateau fits about as well.", rejected)
	case r.Verdict == SlowDecay:
		return fmt.Sprintf("The pattern is not hyperuniform of class I or II: %s. It does fall, as a slower power of k, which is class III if it goes on.", rejected)
	case r.Verdict == NotHyperuniform && r.AlphaInterval[1] < 0:
		return fmt.Sprintf("The pattern is not hyperuniform: %s, but rises towards the longest waves, so S(0) may be larger still than the estimate.", rejected)
	case r.Verdict == NotHyperuniform:
		return fmt.Sprintf("The pattern is not hyperuniform: %s, but levels off.", rejected)
	case e.rejected(r.Level):
		return "The data do not decide: S(k) levels off, but no higher than the window's edge alone lifts a nearly perfect lattice. A disc or a ball as the window adds less."
	}
	return fmt.Sprintf("The data do not decide: they allow both an S(k) that falls to 0 (as k², %s; as k, %s) and one that levels off. %s", p2, p1, needed)
}

func (r *VerdictResult) sayNumbers(c *hearing) string {
	if c.evidence == nil {
		return ""
	}
	coverage := fmt.Sprintf("%.4g%%", 100*(1-r.Level))
	text := fmt.Sprintf("S(0), which is 1 for random points, is at most %.2g (%s interval), and the H index at most %.2g.", r.SInterval[1], coverage, r.HInterval[1])
	if r.SInterval[0] > 0 {
		text = fmt.Sprintf("S(0), which is 1 for random points, is %.2g (%s interval %.2g to %.2g), and the H index %.2g.", r.S, coverage, r.SInterval[0], r.SInterval[1], r.HIndex)
	}
	text += fmt.Sprintf(" Up to k = %.3g, S(k) has the exponent %.2f (%.2f to %.2f).", r.AlphaKMax, r.Alpha, r.AlphaInterval[0], r.AlphaInterval[1])
	if c.evidence.slope.Narrowed {
		text += " S(k) is no single power law, so the exponent at longer waves may differ."
	}
	return text
}

func (r *VerdictResult) saySamples() string {
	switch {
	case r.NSamples == 1:
		return ""
	case r.EffectiveSamples < float64(r.NSamples):
		return fmt.Sprintf("The %d samples are correlated, and count as about %.3g independent ones at the longest waves.", r.NSamples, r.EffectiveSamples)
	}
	return fmt.Sprintf("The %d samples count as independent.", r.NSamples)
}
