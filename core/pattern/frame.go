package pattern

// Frame places a pattern in a trajectory. Frames of one trajectory may be
// correlated, where other patterns count as independent.
type Frame struct {
	// Trajectory tells one trajectory from another. Readers give the file's path.
	Trajectory string `json:"trajectory"`
	// Index counts the frames of the trajectory, from 0.
	Index int `json:"index"`
}

// Frame returns the pattern's place in a trajectory, and whether it has one.
func (p *Pattern) Frame() (Frame, bool) {
	if p.frame == nil {
		return Frame{}, false
	}
	return *p.frame, true
}

// WithFrame returns the same pattern as a frame of a trajectory.
func (p *Pattern) WithFrame(f Frame) *Pattern {
	placed := *p
	placed.frame = &f
	return &placed
}
