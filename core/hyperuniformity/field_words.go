package hyperuniformity

import (
	"fmt"
	"slices"
	"strings"
)

// explainField returns the verdict on fields as one paragraph.
func (r *VerdictResult) explainField(c *fieldHearing) string {
	if r.Verdict == NotStationary {
		return strings.TrimSpace(fmt.Sprintf("The field is not stationary, so it cannot be called hyperuniform or not: %s. %s", c.uneven, c.thin))
	}
	sentences := []string{r.sayFieldFinding(c), r.sayFieldNumbers(c), c.thin, r.saySamples()}
	if c.Len() > 0 {
		sentences = append(sentences, fmt.Sprintf("This speaks for wavelengths up to %.4g (%.3g spacings of the grains), and says nothing of longer ones.", r.Wavelength, r.Wavelength/c.spacing))
	}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func (r *VerdictResult) sayFieldFinding(c *fieldHearing) string {
	const consistent, denied, open = "The field is consistent with hyperuniformity: ", "The field is not hyperuniform", "The data do not decide: "
	needed := fmt.Sprintf("About %.2g voxels of this size, in a larger field of the same shape, should decide.", float64(r.VoxelsNeeded))
	e := c.evidence
	switch {
	case c.vanishing:
		return consistent + "its long waves vanish up to rounding, as those of a periodic or a stealthy one do."
	case e == nil:
		return fmt.Sprintf("The field is too small to judge: it holds about %d grains, and only %.0f waves much longer than their spacing. %s", r.N, c.Modes(), needed)
	}
	p2, p1 := "p "+formatP(r.PValues[0], false), "p "+formatP(r.PValues[1], false)
	rejected := fmt.Sprintf("its spectral density χ(k) does not fall to 0 as k² (%s) or as k (%s)", p2, p1)
	voxels := fmt.Sprintf("what cutting the phases into whole voxels adds by itself, about %.2g", r.VoxelNoise)
	switch {
	case r.Verdict == Consistent && e.negligible():
		return consistent + "its longest waves are far weaker than one missing grain would make them."
	case r.Verdict == Consistent && e.classI(r.Level):
		return consistent + fmt.Sprintf("its spectral density χ(k) falls towards 0, a flat one does not fit, and a plateau adds nothing to the law k² of class I (%s).", p2)
	case r.Verdict == Consistent && e.onlyVoxels(r.Level):
		return consistent + fmt.Sprintf("its spectral density χ(k) falls to %s. Only smaller voxels could show whether it falls further.", voxels)
	case r.Verdict == Consistent:
		return consistent + fmt.Sprintf("its spectral density χ(k) falls towards 0 as k (%s), the law of class II, which fits better than a plateau.", p1)
	case r.Verdict == SlowDecay && e.plateauOverSlope() > -plateauMargin:
		return fmt.Sprintf("%s of class I or II: %s. It does fall, as a slower power of k would in class III, but a low plateau fits about as well.", denied, rejected)
	case r.Verdict == SlowDecay:
		return fmt.Sprintf("%s of class I or II: %s. It does fall, as a slower power of k, which is class III if it goes on.", denied, rejected)
	case r.Verdict == NotHyperuniform && r.AlphaInterval[1] < 0:
		return fmt.Sprintf("%s: %s, but rises towards the longest waves, so χ(0) may be larger still than the estimate.", denied, rejected)
	case r.Verdict == NotHyperuniform:
		return fmt.Sprintf("%s: %s, but levels off.", denied, rejected)
	case e.rejected(r.Level) && e.mayBeVoxels(r.Level):
		return open + fmt.Sprintf("the spectral density χ(k) levels off, but perhaps no higher than %s. Smaller voxels or a larger field would tell.", voxels)
	case e.rejected(r.Level):
		return open + "the spectral density χ(k) levels off, but no higher than the edge alone lifts that of a nearly periodic field."
	}
	return open + fmt.Sprintf("they allow both a spectral density χ(k) that falls to 0 (as k², %s; as k, %s) and one that levels off. %s", p2, p1, needed)
}

func (r *VerdictResult) sayFieldNumbers(c *fieldHearing) string {
	if c.evidence == nil {
		return ""
	}
	coverage := fmt.Sprintf("%.4g%%", 100*(1-r.Level))
	text := fmt.Sprintf("χ(0) is at most %.2g (%s interval), and the H index at most %.2g.", r.SInterval[1], coverage, r.HInterval[1])
	if r.SInterval[0] > 0 {
		text = fmt.Sprintf("χ(0) is %.2g (%s interval %.2g to %.2g), and the H index %.2g.", r.S, coverage, r.SInterval[0], r.SInterval[1], r.HIndex)
	}
	text += fmt.Sprintf(" Up to k = %.3g, χ(k) has the exponent %.2f (%.2f to %.2f).", r.AlphaKMax, r.Alpha, r.AlphaInterval[0], r.AlphaInterval[1])
	if doubt := c.doubtSlope(); doubt != "" {
		return text + " " + doubt
	}
	if c.evidence.slope.Narrowed {
		text += " χ(k) is no single power law, so the exponent at longer waves may differ."
	}
	return text
}

// doubtSlope says so if the voxels add a good part of the longest waves.
func (c *fieldHearing) doubtSlope() string {
	const goodPart = 0.2
	if c.voxelNoise < goodPart*c.Lowest(leastLawModes*c.samples).Mean() {
		return ""
	}
	return fmt.Sprintf("The longest waves are near the floor of about %.2g that the voxels may add, which would make the exponent too low.", c.voxelNoise*c.unit)
}
