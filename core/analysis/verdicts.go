package analysis

import (
	"context"
	"fmt"
	"strings"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/pattern"
)

// mostLabels is the most labels that get a verdict each. More are names, not kinds of point.
const mostLabels = 12

// judge gives the verdict on the whole pattern, and on the points of each label.
func (a *analyst) judge(p *pattern.Pattern) {
	a.Verdict = estimate(a, "verdict", hyperuniformity.Verdict, p, hyperuniformity.VerdictOptions{})
	labels := p.Labels()
	if len(labels.Names) > mostLabels {
		a.Reductions = append(a.Reductions, fmt.Sprintf("The %d labels are too many for a verdict on each; select one to judge it alone.", len(labels.Names)))
		return
	}
	for code, count := range labels.Counts() {
		if count == 0 || count == p.Len() {
			continue
		}
		name := labels.Names[code]
		verdict := try(a, "verdict on "+name, func(ctx context.Context) (*hyperuniformity.VerdictResult, error) {
			part, err := p.Select(name)
			if err != nil {
				return nil, err
			}
			return hyperuniformity.Verdict(ctx, part, hyperuniformity.VerdictOptions{})
		})
		if verdict != nil {
			a.Labels = append(a.Labels, LabelVerdict{name, verdict})
		}
	}
}

// LabelVerdict is the verdict on the points of one label.
type LabelVerdict struct {
	Label   string                         `json:"label"`
	Verdict *hyperuniformity.VerdictResult `json:"verdict"`
}

func verdictName(v *hyperuniformity.VerdictResult) string {
	return strings.ReplaceAll(v.Verdict, "_", " ")
}

func (r *Report) sayVerdict() string {
	if r.Verdict == nil {
		return "No verdict on hyperuniformity could be given."
	}
	return r.Verdict.Explanation
}

func (r *Report) sayLabels() string {
	var verdicts []string
	for _, l := range r.Labels {
		verdicts = append(verdicts, fmt.Sprintf("%s (%d points), %s", l.Label, l.Verdict.N, verdictName(l.Verdict)))
	}
	if verdicts == nil {
		return ""
	}
	return "The verdict on each label alone is: " + strings.Join(verdicts, "; ") + "."
}

// writeVerdicts writes the verdict's numbers and figure, and those of each label.
func (r *Report) writeVerdicts(p *page) {
	if r.Verdict == nil {
		return
	}
	p.add("<h2>Verdict on hyperuniformity</h2>")
	card := r.Verdict.Card()
	card.Notes = nil // The paragraph leads the findings.
	p.block(capital(verdictName(r.Verdict)), "In a hyperuniform pattern S(k) falls to 0 with k, so the points follow a sloping line to the left. "+
		"Each law is tested against the same law above a plateau, and is drawn over the wave numbers used for that. Intervals are of 95%.", card)
	for _, l := range r.Labels {
		p.block(fmt.Sprintf("Label %s: %s", l.Label, verdictName(l.Verdict)), "", cardOf(l.Verdict))
	}
}
