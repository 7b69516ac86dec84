package autocorr

// AddChordEnds adds the ends of a line's chords, in order and in pixels, to the
// steps of a row. The running sum of the steps is then weight times each pixel's
// share inside the chords, since each end is shared between two pixels.
func AddChordEnds(steps, ends []float64, weight float64) {
	for _, end := range ends {
		u := max(end, 0)
		j := int(u)
		if j < len(steps) {
			steps[j] += weight * (float64(j+1) - u)
		}
		if j+1 < len(steps) {
			steps[j+1] += weight * (u - float64(j))
		}
		weight = -weight
	}
}
