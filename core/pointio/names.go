package pointio

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

var (
	// A unit stands in brackets, after a slash or a comma, or as the last word.
	unitPart  = lazily(`(?i)\s*[(\[]([^)\]]*[^)\]\d][^)\]]*)[)\]]|\s*[/,]\s*(\pL+)$|[ _.]+(?:in[ _])?([µμunmck]?m|å|px|pix|pixels?|microns?|vox|voxels?)\.*$`)
	nameWords = lazily(`\p{Lu}?\p{Ll}+|\pL+|\d+`)
	// Words that say a column is a position; some are often run together with the axis.
	positionWord = lazily(`^(pos|position|positions|coord|coords|coordinate|coordinates|centroid|centroids|center|centre|cent|location|loc|point|points|com|tvec|geometry|axis|dim|c|m)$`)
	runTogether  = lazily(`^([xyz])(pos|position|coord|centroid|center|centre|loc|c|m)$|^(pos|position|coord|centroid|center|centre|loc|c)([xyz])$`)
	indexName    = lazily(`(?i)^(|#|n|no\.?|nr\.?|num|number|i|idx|index|level_0|row|row ?names|rowid|label|unnamed: 0(\.1)?|\.\.\.1|(.*[ _.])?id|(grain|atom|particle|point|object|cell|feature)(id|number)?)$`)
	genericName  = lazily(`(?i)^(v|var|c|col|column|field)?[ _]?\d*$`)
)

// withoutUnit returns a column's name without its unit, and the unit.
func withoutUnit(name string) (bare, unit string) {
	name = width.Fold.String(name) // East Asian keyboards type （ for (
	if parts := unitPart().FindStringSubmatch(name); parts != nil {
		unit = strings.NewReplacer("µ", "u", "μ", "u").Replace(strings.ToLower(parts[1] + parts[2] + parts[3]))
	}
	return strings.TrimSpace(unitPart().ReplaceAllString(name, "")), unit
}

// axisOf reads a name such as "X (µm)", "pos_x" or "Centroid_0" as a coordinate.
// Columns of one family differ only in their axis. Rank is 1 for a bare axis, 2
// with words for a position only, 3 with other words too, and 0 for no coordinate.
func axisOf(name string) (family string, axis, rank int) {
	if len(name) > 200 {
		return "", 0, 0
	}
	bare, _ := withoutUnit(name)
	bare = strings.Replace(bare, "t_vec", "tvec", 1) // HEXRD's translation vector
	var words []string
	for _, word := range nameWords().FindAllString(bare, -1) {
		word = strings.ToLower(word)
		if parts := runTogether().FindStringSubmatch(word); parts != nil {
			words = append(words, parts[1]+parts[4], parts[2]+parts[3])
		} else {
			words = append(words, word)
		}
	}
	at := slices.IndexFunc(words, func(w string) bool { return slices.Contains(axisNames, w) })
	if n := len(words); n == 2 && words[0] == "x" && isDigits(words[1]) || at < 0 && n > 1 && isDigits(words[n-1]) {
		family, at = "#", n-1 // numbered axes
		axis, _ = strconv.Atoi(words[at])
	} else if at >= 0 {
		axis = slices.Index(axisNames, words[at])
	} else {
		return "", 0, 0
	}
	words = slices.Delete(words, at, at+1)
	family += strings.Join(words, " ")
	positions, telling := 0, false
	for _, word := range words {
		if positionWord().MatchString(word) || word == "x" {
			positions, telling = positions+1, telling || len(word) > 1
		}
	}
	switch {
	case len(words) == 0:
		rank = 1
	case family == "#c" || family == "#m":
	case positions == len(words):
		rank = 2
	case telling:
		rank = 3
	}
	return family, axis, rank
}

// byName returns the one best family of coordinates among the candidates, or
// nil if the names leave a choice. Named says that some name is a coordinate's.
func byName(names []string, candidates []int) (columns []int, named bool) {
	type member struct{ axis, column int }
	families, ranks, axes := map[string][]member{}, map[string]int{}, map[int]bool{}
	for _, c := range candidates {
		if family, axis, rank := axisOf(names[c]); rank > 0 {
			families[family], ranks[family] = append(families[family], member{axis, c}), rank
			axes[axis] = axes[axis] || family == "" || family[0] != '#'
		}
	}
	best, ties := math.MaxInt, 0
	var guess []int
	for _, family := range slices.Sorted(maps.Keys(families)) {
		members := families[family]
		slices.SortStableFunc(members, func(a, b member) int { return a.axis - b.axis })
		numbered, first := strings.HasPrefix(family, "#"), 0
		if numbered {
			first = min(members[0].axis, 1)
		}
		// A lone x beside other numbers, or a z in another family, leaves doubt.
		complete := len(members) <= 3 && (len(members) > 1 || len(candidates) == 1) && (numbered || !axes[len(members)])
		var found []int
		for i, m := range members {
			if complete = complete && m.axis == first+i; i == 0 || m.axis != members[i-1].axis {
				found = append(found, m.column)
			}
		}
		if len(found) > len(guess) {
			guess = found
		}
		if rank := ranks[family]; complete && rank < best {
			columns, best, ties = found, rank, 0
		} else if complete && rank == best {
			ties++
		}
	}
	switch {
	case len(guess) == 1 && len(candidates) == 1:
		return guess, true
	case ties > 0:
		return nil, true
	}
	return columns, guess != nil
}

// printable returns text from a file, with a mark for each character that a terminal would not show.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return '?'
	}, text)
}
