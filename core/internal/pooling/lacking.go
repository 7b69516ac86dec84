package pooling

import (
	"errors"
	"fmt"
	"reflect"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

// lacks reports whether an estimate failed for want of points, as in a frame before the first
// atom is deposited, or one from which a species has gone. A mean leaves such a pattern out.
func lacks(data, opt any, err error) bool {
	p, _ := data.(*pattern.Pattern)
	if p == nil || !errors.Is(err, fault.ErrInput) {
		return false
	}
	if p.Len() < 2 {
		return true
	}
	var between [2]string
	if given := reflect.ValueOf(opt).FieldByName("Between"); given.IsValid() {
		between, _ = given.Interface().([2]string)
	}
	labels := p.Labels()
	if between == [2]string{} || labels.Names == nil {
		return false
	}
	first, firstErr := labels.Code(between[0])
	second, secondErr := labels.Code(between[1])
	counts := labels.Counts()
	return firstErr != nil || secondErr != nil || min(counts[first], counts[second]) == 0 || first == second && counts[first] < 2
}

// leaveOut counts a pattern that has no estimate, for that reason.
func (t *Tally) leaveOut(reason string) {
	t.LeftOut++
	if t.LeftOut == 1 {
		t.Lack = fmt.Sprintf("number %d, counting from 1: %s", t.seen(), reason)
	}
}

// seen returns the number of patterns so far, with those left out.
func (t *Tally) seen() int { return t.Patterns + t.LeftOut }

// lackWarnings returns the warning about the patterns that were left out, if any were.
func (t *Tally) lackWarnings() []string {
	if t.LeftOut == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the %d patterns lack the points for an estimate, so the mean is over the other %d; the first is %s", t.LeftOut, t.seen(), t.Patterns, t.Lack)}
}
