package compare

import (
	"fmt"
	"slices"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/fit"
	"hyperlat/core/internal/ignored"
)

// drawn is the number of leading models whose curves are kept.
const drawn = 3

// Result is a comparison of models.
type Result struct {
	// Fits holds the candidates, the best first, and Best is that one.
	Fits []Candidate `json:"fits"`
	Best *Candidate  `json:"best"`
	// LeftOut names the families that took no part, each with the reason.
	LeftOut []string `json:"left_out"`
	// Bins is the number of terms in a misfit, and so about that of a true model.
	Bins int `json:"bins"`
	// Curves holds L, G, F and S of the data and of the first three candidates.
	Curves []Curves `json:"curves"`

	// N is the number of points used. Reduction says so if they are not all.
	N         int    `json:"n"`
	Reduction string `json:"reduction"`
	// GridStep is as in envelope.Result.
	GridStep []float64 `json:"grid_step"`
	NSim     int       `json:"nsim"`
	Seed     uint64    `json:"seed"`
	// Ignored is as in envelope.Result.
	Ignored  []string `json:"ignored,omitempty"`
	Warnings []string `json:"warnings"`
}

// Candidate is a fit, with its standing among the others.
type Candidate struct {
	fit.Result
	Standing
}

// Standing is how a fit did in a comparison.
type Standing struct {
	// Score is Misfit plus the charge for the Parameters; the least wins. A
	// difference of under 10 or so is within the noise of the simulations.
	Score      float64 `json:"score"`
	Misfit     float64 `json:"misfit"`
	Parameters int     `json:"parameters"`
	// Errors has the largest difference between the data's "L", "G", "F" and "S" and
	// their means in the Simulations. That of L is in the data's units.
	Errors      map[string]float64 `json:"errors"`
	Simulations int                `json:"simulations"`
	// Hyperuniform says that the model is known to be, and Class is as in model.Info.
	// Neither is a test of the data.
	Hyperuniform bool   `json:"hyperuniform"`
	Class        string `json:"hyperuniformity_class"`
}

// Curves holds one statistic of the data and of the leading models.
type Curves struct {
	Statistic string `json:"statistic"`
	// At holds the distances or, for S, the wave numbers.
	At       []float64 `json:"at"`
	Observed []float64 `json:"observed"`
	// Means holds the models' mean curves, the best first.
	Means [][]float64 `json:"means"`
}

const (
	// A true model's misfit is about the number of bins, and seldom poor times that.
	poor = 3
	// Scores that differ by less than tie may change places with the seed.
	tie = 10
)

// doubts says if even the best model is far from the data.
func (r *Result) doubts() []string {
	if r.Best.Family == reconstruction || r.Best.Misfit <= poor*float64(r.Bins) {
		return nil
	}
	return []string{fmt.Sprintf("Even the best model differs clearly from the data: its misfit is %.0f, where a true model's would be about %d. Its errors say by how much.", r.Best.Misfit, r.Bins)}
}

// Hyperuniformity says in words whether the model is hyperuniform.
func (s Standing) Hyperuniformity() string {
	switch {
	case s.Hyperuniform:
		return "hyperuniform (class " + s.Class + ")"
	case s.Class == "none":
		return "not hyperuniform"
	}
	return "not known to be hyperuniform"
}

func (s Standing) inWords() string {
	var errors []string
	for _, name := range statistics {
		errors = append(errors, fmt.Sprintf("%s %.2g", name, s.Errors[name]))
	}
	return fmt.Sprintf("score %.0f; errors %s; %s", s.Score, strings.Join(errors, ", "), s.Hyperuniformity())
}

// Card returns the fit's card, with its standing.
func (c *Candidate) Card() figure.Card {
	card := c.Result.Card()
	card.Rows = append(card.Rows, figure.Row{Name: "in the comparison", Value: c.inWords()})
	return card
}

// String returns the card as text.
func (c *Candidate) String() string { return c.Card().String() }

// HTML returns the card as a fragment of a page.
func (c *Candidate) HTML() string { return c.Card().HTML() }

// SVG returns the card's figure as an image.
func (c *Candidate) SVG() string { return c.Card().SVG() }

// Summary says in a sentence or two which model is best.
func (r *Result) Summary() string {
	if len(r.Fits) == 0 {
		return "No model was compared."
	}
	best := &r.Fits[0]
	name := best.Label()
	if best.Family != reconstruction {
		name += " (" + best.ParamsInWords() + ")"
	}
	words := fmt.Sprintf("The best of %d models is %s, which is %s. It is within %.2g of the data in G, and within %.2g in F.",
		len(r.Fits), name, best.Hyperuniformity(), best.Errors["G"], best.Errors["F"])
	var rivals []string
	for i := 1; i < len(r.Fits) && r.Fits[i].Score < best.Score+tie; i++ {
		rivals = append(rivals, r.Fits[i].Label())
	}
	if len(rivals) > 0 {
		words += " About as good: " + strings.Join(rivals, "; ") + "."
	}
	return words
}

// Card returns the ranking, and how the leading models' curves differ from the data's.
func (r *Result) Card() figure.Card {
	card := figure.Card{Title: "Comparison of models", Warnings: r.Warnings, Notes: []string{r.Summary(),
		fmt.Sprintf("A score is the misfit in %d bins of L, G, F and S, plus log N for each parameter; the least wins. The errors are the largest differences between the data and the model's mean (seed %d). The best model need not fit: an envelope test of it says.", r.Bins, r.Seed)}}
	for i := range r.Fits {
		card.Rows = append(card.Rows, figure.Row{Name: fmt.Sprintf("%d. %s", i+1, r.Fits[i].Label()), Value: r.Fits[i].inWords()})
	}
	card.Rows = append(card.Rows, ignored.Rows(r.Ignored)...)
	if slices.ContainsFunc(r.Fits, func(c Candidate) bool { return c.Family == reconstruction }) {
		card.Notes = append(card.Notes, "The reconstruction was made to match L, G and S, so each of their bins costs it a parameter, and it is judged on F.")
	}
	if len(r.GridStep) > 0 {
		card.Notes = append(card.Notes, "The coordinates lie on a grid, so the simulations were rounded to it too.")
	}
	if r.Reduction != "" {
		card.Notes = append(card.Notes, r.Reduction)
	}
	for _, reason := range r.LeftOut {
		card.Notes = append(card.Notes, "Left out, "+reason+".")
	}
	for _, c := range r.Curves {
		card.Figures = append(card.Figures, r.figure(c))
	}
	return card
}

// figure draws the models less the data, since the curves themselves would overlap. S is drawn as it is.
func (r *Result) figure(c Curves) figure.Figure {
	f := figure.Figure{Title: "Error in " + c.Statistic, XLabel: "r", YLabel: c.Statistic + "(r), model − data",
		Layers: []figure.Layer{{Kind: figure.Reference, X: c.At, Y: make([]float64, len(c.At))}}}
	if c.Statistic == "S" {
		f = figure.Figure{Title: "Long waves", XLabel: "k", YLabel: "S(k)", Layers: []figure.Layer{{Kind: figure.Points, Label: "observed", X: c.At, Y: c.Observed}}}
	}
	for i, mean := range c.Means[:min(len(c.Means), len(r.Fits))] {
		y := slices.Clone(mean)
		for k := 0; c.Statistic != "S" && k < min(len(y), len(c.Observed)); k++ {
			y[k] -= c.Observed[k]
		}
		f.Layers = append(f.Layers, figure.Layer{Kind: figure.Line, Label: r.Fits[i].Label(), Color: 1 + i, X: c.At, Y: y})
	}
	return f
}

// Table returns a row for each candidate, the best first.
func (r *Result) Table() figure.Table {
	var (
		models, classes []string
		scores, misfits []float64
		parameters      []int
		errors          [kinds][]float64
	)
	for i := range r.Fits {
		c := &r.Fits[i]
		models, classes = append(models, c.Label()), append(classes, c.Class)
		scores, misfits, parameters = append(scores, c.Score), append(misfits, c.Misfit), append(parameters, c.Parameters)
		for kind, name := range statistics {
			errors[kind] = append(errors[kind], c.Errors[name])
		}
	}
	return figure.NewTable("model score misfit parameters error_L error_G error_F error_S hyperuniformity_class",
		models, scores, misfits, parameters, errors[0], errors[1], errors[2], errors[3], classes)
}

// String returns the card as text.
func (r *Result) String() string { return r.Card().String() }

// HTML returns the card as a fragment of a page.
func (r *Result) HTML() string { return r.Card().HTML() }

// SVG returns the card's figures as an image.
func (r *Result) SVG() string { return r.Card().SVG() }
