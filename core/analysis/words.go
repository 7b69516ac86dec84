package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/special"
)

var row = caption.Row

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// summarize returns the findings in plain words.
func (r *Report) summarize() []string {
	sentences := []string{r.sayVerdict(), r.sayLabels(), r.sayWeights(), r.sayRegularity(), r.sayTrend(), r.Directions.say()}
	for i := range r.Fits {
		sentences = append(sentences, r.Fits[i].say())
	}
	return slices.DeleteFunc(append(sentences, r.sayModels()), func(s string) bool { return s == "" })
}

// sayWeights says which parts describe the weighted points.
func (r *Report) sayWeights() string {
	if r.Spectrum == nil || !r.Spectrum.Weighted {
		return ""
	}
	return "The weights enter the verdict, the structure factor and the number variance. The models describe the positions alone."
}

// sayRegularity compares the median distance to the nearest neighbour with a Poisson process's.
func (r *Report) sayRegularity() string {
	if r.G == nil {
		return ""
	}
	k := slices.IndexFunc(r.G.Value, func(v float64) bool { return v >= 0.5 })
	if k < 0 {
		return ""
	}
	median, d := r.G.R[k], float64(r.Pattern.Dim)
	if k > 0 {
		median -= (r.G.R[k] - r.G.R[k-1]) * (r.G.Value[k] - 0.5) / (r.G.Value[k] - r.G.Value[k-1])
	}
	random := r.Pattern.Spacing * math.Pow(math.Ln2/special.BallVolume(r.Pattern.Dim, 1), 1/d)
	// For N independent distances, log median has the standard error 1/(d ln 2 √N).
	// Mutual neighbours and the edge leave about half as many; the margin is 3 of those.
	margin := max(0.03, 3/(d*math.Ln2*math.Sqrt(float64(r.Pattern.N)/2)))
	verdict := "Nearest neighbours do not tell the points from random ones"
	if ratio := math.Log(median / random); ratio > margin {
		verdict = "The points keep apart"
	} else if ratio < -margin {
		verdict = "The points cluster"
	}
	return fmt.Sprintf("%s: the median distance to the nearest neighbour is %.3g, against %.3g for completely random points.", verdict, median, random)
}

func (r *Report) sayTrend() string {
	if r.AxisCounts == nil || r.Verdict != nil && r.Verdict.Verdict == hyperuniformity.NotStationary {
		return ""
	}
	var axes []string
	for _, profile := range r.AxisCounts.Axes {
		if profile.Trend {
			axes = append(axes, profile.Axis)
		}
	}
	if r.AxisCounts.Uneven != "" {
		return capital(r.AxisCounts.Uneven) + "."
	}
	if axes == nil {
		return "No trend in the density was found along any axis."
	}
	return fmt.Sprintf("The density changes along %s. Every method here assumes that it does not, so read the rest with care: a trend alone can make the tests reject.", strings.Join(axes, " and "))
}
