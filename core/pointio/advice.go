package pointio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/fault"
)

var (
	// What is left of a name without its axis, if the vector is no position.
	notPosition = lazily(`(?i)^[ _.]*([vfdkqsiaunjewbhm]|mu|om|tq)[ _.]*$|vel|speed|force|momentum|accel|sig|err|unc|std|sd\b|var|prec|size|width|fwhm|len|diam|rad|eul|ang|ori|rot|quat|spin|dir|norm|disp|drift|shift|delta|diff|offset|grad|strain|stress|eps|amp|box|bound|min|max|scale|res\b|step|flux|field`)
	longitude   = lazily(`(?i)(^|[^a-z])(lon|lng|long)($|[^a-z])|longitude`)
	latitude    = lazily(`(?i)(^|[^a-z])lat($|[^a-z])|latitude`)
	// Pairs of words for x and y.
	easting     = lazily(`(?i)east|^utm[ _.]?e$`)
	northing    = lazily(`(?i)north|^utm[ _.]?n$`)
	pixelColumn = lazily(`(?i)(^|[ _.])col(?:umn)?($|[ _.])`)
)

// ambiguous lists the columns. It shows how to choose among the candidates only
// where their names or their values single some out, since wrong advice would
// be pasted, and succeed.
func (r *reading) ambiguous(names []string, data []record, candidates []int) error {
	const most = 4
	choices := namedChoices(names, data, candidates)
	if choices == nil {
		choices = filledChoices(names, data, candidates)
	}
	var spelled []string
	for _, columns := range choices {
		w := r.expected()
		if w != nil && w.Dim() > len(columns) {
			continue
		} else if w != nil {
			columns = columns[:w.Dim()]
		}
		spelled = append(spelled, r.spellColumns(names, columns))
	}
	advice := "choose them, by name or by number, with " + r.option("columns")
	if r.asGiven {
		advice = "pass a table of those alone"
		if len(spelled) > 0 {
			advice += ", such as the " + strings.Replace(spelled[0], "=", " ", 1)
		}
		return fault.Input("it is not clear which columns are the coordinates; the table has %s; %s", r.list(names, data), advice)
	}
	if len(spelled) > 0 {
		advice = "choose them, as in " + strings.Join(spelled[:min(len(spelled), most)], " or ")
	}
	if len(data) > 0 && len(data) <= 3 && len(names) > 10 && filled(names) == 0 {
		advice += "; if each row is an axis, transpose the table"
	}
	return fault.Input("it is not clear which columns are the coordinates; the file has %s; %s", r.list(names, data), advice)
}

// namedChoices returns the sets of columns whose names differ only in an axis,
// the likeliest first, unless the names or the values are no position's.
func namedChoices(names []string, data []record, candidates []int) (choices [][]int) {
	const unranked = 4 // after the ranks of axisOf
	type choice struct {
		columns []int
		rank    int
		uneven  float64
	}
	var found []choice
	for _, columns := range vectors(names, candidates[:min(len(candidates), 1000)]) {
		c := choice{columns: columns}
		_, _, c.rank = axisOf(names[columns[0]])
		c.rank = cmp.Or(c.rank, unranked)
		c.uneven = max(unevenness(numbers(data, columns[0])), unevenness(numbers(data, columns[1])))
		// Clustered positions are uneven too, so only a spike rules a pair out.
		if c.rank < unranked || c.uneven < 0.6 {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b choice) int { return cmp.Or(a.rank-b.rank, cmp.Compare(a.uneven, b.uneven)) })
	for _, c := range found {
		if c.rank < unranked || found[0].rank == unranked {
			choices = append(choices, c.columns)
		}
	}
	return choices
}

// vectors returns the sets of two or three candidates that are named as the parts of a position could be.
func vectors(names []string, candidates []int) (sets [][]int) {
	// near returns the candidate that suits and is nearest to c, after it if two are, or −1.
	near := func(c int, suits func(name string) bool) int {
		best, least := -1, math.MaxInt
		for _, other := range candidates {
			distance := max(other-c, 2*(c-other))
			if other != c && distance < least && suits(names[other]) {
				best, least = other, distance
			}
		}
		return best
	}
	for _, c := range candidates {
		name := names[c]
		_, _, rank := axisOf(name)
		var set []int
		for i := range min(len(name), 200) {
			numbered := rank > 0 && (name[i] == '0' || name[i] == '1' && !slices.Contains(names, name[:i]+"0"+name[i+1:]))
			if name[i]|0x20 != 'x' && !numbered || set != nil {
				continue
			}
			step := func(k byte) int {
				later := name[:i] + string(rune(name[i]+k)) + name[i+1:]
				return near(c, func(other string) bool { return other == later })
			}
			stem, _ := withoutUnit(name[:i] + name[i+1:])
			if step(1) >= 0 && !(numbered && (step(3) >= 0 || slices.Contains(names, strings.NewReplacer("x", "y", "X", "Y").Replace(name)) && strings.ContainsAny(name, "xX"))) && !notPosition().MatchString(stem) {
				set = slices.DeleteFunc([]int{c, step(1), step(2)}, func(c int) bool { return c < 0 })
			}
		}
		for _, pair := range [][2]func(string) bool{
			{longitude().MatchString, latitude().MatchString}, {easting().MatchString, northing().MatchString},
			{pixelColumn().MatchString, func(other string) bool {
				return strings.EqualFold(other, pixelColumn().ReplaceAllString(name, "${1}row${2}"))
			}},
		} {
			if set == nil && pair[0](name) && near(c, pair[1]) >= 0 {
				set = []int{c, near(c, pair[1])}
			}
		}
		if len(set) == 2 && rank == 1 { // x and y, with a z of another family
			z := near(c, func(other string) bool {
				_, axis, rank := axisOf(other)
				return axis == 2 && rank > 0 && strings.ContainsAny(other, "zZ") && !slices.Contains(names, strings.NewReplacer("z", "x", "Z", "X").Replace(other))
			})
			if z >= 0 {
				set = append(set, z)
			}
		}
		if set != nil {
			sets = append(sets, set)
		}
	}
	return sets
}

// enoughRows is the fewest values that show how a column fills its range.
const enoughRows = 30

// unevenness returns the Kolmogorov distance of values from the uniform law on
// their range, less what chance explains. It is 0 for too few to tell, 0.1 for a
// coordinate in a ball and above 0.2 for a bell curve.
func unevenness(values []float64) (distance float64) {
	if len(values) < enoughRows {
		return 0
	}
	values = slices.Sorted(slices.Values(values))
	n, low, span := float64(len(values)), values[0], values[len(values)-1]-values[0]
	if span == 0 {
		return 1
	}
	for i, v := range values {
		distance = max(distance, math.Abs((v-low)/span-(float64(i)+0.5)/n))
	}
	return max(0, distance-1/math.Sqrt(n))
}

// isAngle reports whether values fill the range of an angle, in degrees or radians.
func isAngle(values []float64) bool {
	low, high := slices.Min(values), slices.Max(values)
	// The extremes of n values fall short by about 1/n of the range, and more for a polar angle.
	slack := 0.01 + 2/math.Sqrt(float64(len(values)))
	for _, turn := range []float64{360, 180, 90, 2 * math.Pi, math.Pi, math.Pi / 2} {
		if high <= 1.001*turn && high > (1-slack)*turn && (low >= 0 && low < slack*turn || low >= -1.001*turn && low < (slack-1)*turn) {
			return true
		}
	}
	return false
}

// filledChoices returns the one run of two or three unnamed columns that fill
// space as positions do, or nil: evenly, independently and on like scales.
func filledChoices(names []string, data []record, candidates []int) [][]int {
	var runs [][]int
	var before []float64
	for _, c := range candidates {
		values := numbers(data, c)
		few := len(values) < enoughRows
		if !genericName().MatchString(names[c]) || len(values) < 2 || len(values) != len(data) || counts(data, c) ||
			few && allWhole(values) || !few && (unevenness(values) > 0.14 || fewValues(values) > 0 || isAngle(values)) {
			before = nil
			continue
		}
		last := len(runs) - 1
		if before == nil || runs[last][len(runs[last])-1] != c-1 || !few && !alike(before, values) {
			runs, last = append(runs, nil), last+1
		}
		runs[last], before = append(runs[last], c), values
	}
	runs = slices.DeleteFunc(runs, func(run []int) bool { return len(run) < 2 })
	if len(runs) != 1 || len(runs[0]) > 3 {
		return nil
	}
	return runs
}

// alike reports whether two columns could be two axes of one sample.
func alike(a, b []float64) bool {
	const slenderest = 20 // ratio of a sample's sides
	order := make([]float64, len(a))
	for i := range order {
		order[i] = float64(i)
	}
	// The first rows of a table that is sorted along an axis span little of it.
	sorted := func(values []float64) bool { return math.Abs(stat.Correlation(order, values, nil)) > 0.9 }
	ratio := (slices.Max(a) - slices.Min(a)) / (slices.Max(b) - slices.Min(b))
	return math.Abs(stat.Correlation(a, b, nil)) < 0.6 && (max(ratio, 1/ratio) < slenderest || sorted(a) || sorted(b))
}
