package pointio

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// elements are the species that ASE takes. X is its point that is no atom.
var elements = strings.Fields(`X H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
	Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt
	Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`)

// writeXYZ writes p as extended XYZ. Its lattice is the window's frame, with rows of 0 for the axes that
// it lacks. Labels are the species if all are elements, and otherwise have a column of their own.
func writeXYZ(ctx context.Context, w io.Writer, p *pattern.Pattern, comments []string) error {
	labels, weights, d := p.Labels(), p.Weights(), p.Dim()
	unfit := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '"' }
	if i := slices.IndexFunc(labels.Names, func(name string) bool { return name == "" || strings.ContainsFunc(name, unfit) }); i >= 0 {
		return fault.Input("the label %.40q is not one word, which is all that XYZ can hold; rename it, or write a .csv file", labels.Names[i])
	}
	atoms := labels.Names != nil && !slices.ContainsFunc(labels.Names, func(name string) bool { return !slices.Contains(elements, name) })
	properties := "species:S:1:pos:R:3"
	if labels.Names != nil && !atoms {
		properties += ":label:S:1"
	}
	if weights != nil {
		properties += ":weight:R:1"
	}
	frame, lattice, flags := region.FrameOf(p.Window()), make([]float64, 9), []string{"F", "F", "F"}
	for a, edge := range frame.Edges {
		if copy(lattice[3*a:], edge); frame.Periodic[a] {
			flags[a] = "T"
		}
	}
	origin := linear.VectorOf(frame.Origin)
	text := fmt.Appendf(nil, "%d\nLattice=\"%s\" Origin=\"%s\" Properties=%s pbc=\"%s\"", p.Len(), appendNumbers(nil, lattice), appendNumbers(nil, origin[:]), properties, strings.Join(flags, " "))
	if len(comments) > 0 {
		// Readers differ on escapes, and some look for their keys inside a value.
		words := strings.Fields(strings.NewReplacer(`"`, "'", `\`, "/", "=", ":").Replace(strings.Join(comments, "; ")))
		text = fmt.Appendf(text, ` comment="%s"`, strings.Join(words, " "))
	}
	text = append(text, '\n')
	for i := range p.Len() {
		species, x := "X", linear.VectorOf(p.Coords()[i*d:][:d])
		if atoms {
			species = labels.Names[labels.Codes[i]]
		}
		text = appendNumbers(append(append(text, species...), ' '), x[:])
		if labels.Names != nil && !atoms {
			text = append(append(text, ' '), labels.Names[labels.Codes[i]]...)
		}
		if weights != nil {
			text = strconv.AppendFloat(append(text, ' '), weights[i], 'g', -1, 64)
		}
		if text = append(text, '\n'); len(text) < 64<<10 {
			continue
		}
		if _, err := w.Write(text); err != nil || ctx.Err() != nil {
			return fault.First(err, ctx.Err())
		}
		text = text[:0]
	}
	_, err := w.Write(text)
	return fault.First(err, ctx.Err())
}
