package figure

import (
	"math"
	"strconv"
	"strings"
)

// span is the range of an axis. On a logarithmic one it holds powers of ten.
type span struct {
	lo, hi float64
	log    bool
}

func emptySpan(log bool) span { return span{math.Inf(1), math.Inf(-1), log} }

// scaled returns v's position on the axis, and whether it has one.
func (s span) scaled(v float64) (float64, bool) {
	if s.log {
		v = math.Log10(v)
	}
	return v, math.Abs(v) < 1e300
}

func (s *span) include(values ...float64) {
	for _, v := range values {
		if v, ok := s.scaled(v); ok {
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
	}
}

// pad gives the span a width, and a margin of that share of it at both ends.
func (s *span) pad(share float64) {
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	switch {
	case s.lo > s.hi:
		s.lo, s.hi = 0, 1
	case size < 1e-290:
		s.lo, s.hi = -1, 1
	case s.hi-s.lo <= 1e-13*size:
		s.lo, s.hi = s.lo-size/10, s.hi+size/10
	default:
		s.widen((s.hi - s.lo) * (1 + 2*share))
	}
}

func (s *span) widen(to float64) {
	margin := (to - (s.hi - s.lo)) / 2
	s.lo, s.hi = s.lo-margin, s.hi+margin
}

// share returns how far along the span v lies, from 0 to 1.
func (s span) share(v float64) float64 {
	if s.log {
		v = math.Log10(max(v, 0))
	}
	return min(max((v-s.lo)/(s.hi-s.lo), 0), 1)
}

// tick is a mark on an axis, at a scaled value. A minor one has no label.
type tick struct {
	value float64
	label string
}

// at returns how far along the span a tick lies, from 0 to 1.
func (s span) at(t tick) float64 { return (t.value - s.lo) / (s.hi - s.lo) }

// ticks returns about count round values within the span.
func (s span) ticks(count float64) []tick {
	if !s.log {
		return roundTicks(s.lo, s.hi, count)
	}
	if s.hi-s.lo < 0.9 {
		ticks := roundTicks(math.Pow(10, s.lo), math.Pow(10, s.hi), count-1)
		for i := range ticks {
			ticks[i].value = math.Log10(ticks[i].value)
		}
		return ticks
	}
	var ticks []tick
	stride := math.Ceil((s.hi - s.lo) / count)
	for power := stride * math.Floor(s.lo/stride); power <= s.hi; power += stride {
		for m := 1.0; m < 10 && (m == 1 || stride == 1); m++ {
			mark := tick{value: power + math.Log10(m)}
			if m == 1 || s.hi-s.lo < 2.2 && (m == 2 || m == 5) {
				mark.label = tidy(strconv.FormatFloat(m*math.Pow(10, power), 'g', 5, 64))
			}
			if mark.value >= s.lo && mark.value <= s.hi {
				ticks = append(ticks, mark)
			}
		}
	}
	return ticks
}

// roundTicks returns the multiples in [lo, hi] of 1, 2 or 5 times a power of ten.
func roundTicks(lo, hi, count float64) []tick {
	size := max(math.Abs(lo), math.Abs(hi))
	if size > 1e4*(hi-lo) || size >= 1e6 || size < 1e-3 {
		count = min(count, 4) // the labels are long
	}
	power := math.Floor(math.Log10((hi - lo) / count))
	step := math.Pow(10, power)
	switch m := (hi - lo) / count / step; {
	case m > 7:
		step, power = 10*step, power+1
	case m > 3:
		step *= 5
	case m > 1.4:
		step *= 2
	}
	var ticks []tick
	for i := 0.0; i < 30; i++ {
		v := (math.Ceil(lo/step-1e-9) + i) * step
		if !(v <= hi+1e-9*step) {
			break
		}
		label := strconv.FormatFloat(v, 'f', int(max(0, -power)), 64)
		if power > 4 || size < 1e-3 {
			label = strconv.FormatFloat(v, 'g', int(math.Log10(size)-power)+1, 64)
		}
		if v == 0 {
			label = "0"
		}
		ticks = append(ticks, tick{min(max(v, lo), hi), tidy(label)})
	}
	return ticks
}

// tidy shortens a number's exponent and gives it true minus signs.
func tidy(label string) string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(label)
}

// spans returns the ranges that hold all of the figure's layers.
func (f Figure) spans() (x, y span) {
	x, y = emptySpan(f.LogX), emptySpan(f.LogY)
	marginX, marginY, floor := 0.0, 0.0, false
	for _, l := range f.Layers {
		switch l.Kind {
		case Image:
			x.include(pixelEdges(l.X))
			y.include(pixelEdges(l.Y))
			continue
		case Bars:
			x.include(l.X...)
			y.include(l.Y...)
			y.include(0)
			floor = !f.LogY
		case Points:
			marginX = 0.025
			fallthrough
		default:
			for i, v := range l.X {
				if _, ok := x.scaled(v); ok {
					x.include(v)
					y.include(at(l.Y, i), at(l.Lower, i), at(l.Upper, i))
				}
			}
		}
		marginY = 0.05
	}
	if f.Equal {
		marginY = marginX
	}
	floor = floor && y.lo == 0
	x.pad(marginX)
	if y.pad(marginY); floor {
		y.lo = 0
	}
	return x, y
}

// at returns values[i], or NaN beyond the end.
func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}
