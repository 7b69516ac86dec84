// Package figure describes plots as plain data and draws them as SVG and HTML.
// Every result of the library has a Card method, so Go, the report and the
// Python package all draw the same picture.
package figure

// Figure is one pair of axes.
type Figure struct {
	Title  string `json:"title"`
	XLabel string `json:"xlabel"`
	YLabel string `json:"ylabel"`
	// LogX and LogY make an axis logarithmic; values of 0 or less are left out.
	LogX bool `json:"logx"`
	LogY bool `json:"logy"`
	// Equal gives both axes the same scale.
	Equal bool `json:"equal"`
	// Layers are drawn in order.
	Layers []Layer `json:"layers"`
}

// Kind says how a layer is drawn.
type Kind string

// The kinds of layer.
const (
	// Line joins the points (X, Y). A NaN breaks the line.
	Line Kind = "line"
	// Reference is a thin dashed grey line, for Poisson values and levels.
	Reference Kind = "reference"
	// Points marks the points (X, Y), with bars from Lower to Upper if given.
	Points Kind = "points"
	// Band fills the area between Lower and Upper over X.
	Band Kind = "band"
	// Bars is a histogram: X holds the edges, one more than the heights Y.
	Bars Kind = "bars"
	// Image shows Z[i*len(Y)+j] at the evenly spaced pixel centres (X[i], Y[j]).
	Image Kind = "image"
)

// Layer is one set of marks.
type Layer struct {
	Kind Kind `json:"kind"`
	// Label names the layer in the legend, if it is not empty.
	Label string `json:"label"`
	// Color is a position in the palette: 0 for data, 1 and up for models.
	Color int       `json:"color"`
	X     []float64 `json:"x"`
	Y     []float64 `json:"y,omitempty"`
	Lower []float64 `json:"lower,omitempty"`
	Upper []float64 `json:"upper,omitempty"`
	Z     []float64 `json:"z,omitempty"`
}

// Row is one line of a result's table.
type Row struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Card is how a result presents itself: a title, a table, figures and doubts.
// All its strings are plain text.
type Card struct {
	Title    string   `json:"title"`
	Rows     []Row    `json:"rows"`
	Figures  []Figure `json:"figures"`
	Notes    []string `json:"notes"`
	Warnings []string `json:"warnings"`
}
