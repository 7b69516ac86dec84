package radial

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
)

var (
	shortArc, longArc = Gauss(4), Gauss(10)
	heightRule        = Crowded(16)
)

// Kinked is an even function of x that is a polynomial of low degree between the
// planes Normals[a]·x = c, for each c in Levels, which is symmetric about 0.
type Kinked struct {
	Dim     int
	Normals linear.Matrix
	Levels  []float64
	// F takes the coordinates yₐ = Normals[a]·x.
	F func(y linear.Vector) float64
}

// Mean returns the mean of the function over the sphere of radius r. The sphere
// is cut along the planes, so that Gauss's rule sees only smooth pieces.
func (k Kinked) Mean(ctx context.Context, r float64) (float64, error) {
	if k.Dim == 1 || r == 0 {
		return k.F(k.Normals.Apply(linear.Vector{r})), nil
	}
	var angles []float64
	if k.Dim == 2 {
		return k.circle(linear.Vector{}, k.Normals.Apply(linear.Vector{r}), k.Normals.Apply(linear.Vector{0, r}), &angles), nil
	}
	// Circles are stacked along the last normal.
	up := k.Normals[2].Scaled(1 / k.Normals[2].Norm())
	across := up.Cross(k.Normals[0])
	across = across.Scaled(1 / across.Norm())
	u, v, w := k.Normals.Apply(across), k.Normals.Apply(up.Cross(across)), k.Normals.Apply(up)
	heights, sum := k.heights(r, up), 0.0
	for i := 1; i < len(heights); i++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		// The polar angle removes the square root at the pole.
		sum += heightRule.Integral(math.Asin(heights[i-1]/r), math.Asin(heights[i]/r), func(t float64) float64 {
			sin, cos := math.Sincos(t)
			return cos * k.circle(w.Scaled(r*sin), u.Scaled(r*cos), v.Scaled(r*cos), &angles)
		})
	}
	return sum, nil
}

// heights lists, from 0 to r, where the circles' means are not smooth: where a
// circle touches a plane, and, if there are few planes, where it meets two.
func (k Kinked) heights(r float64, up linear.Vector) []float64 {
	heights := []float64{0, r}
	// add takes the ends of the chord through foot, the point nearest to the origin.
	add := func(foot, along linear.Vector) {
		if rest := r*r - foot.Dot(foot); rest > 0 {
			rise := 0.0
			if along.Norm() > 0 {
				rise = math.Sqrt(rest) * along.Dot(up) / along.Norm()
			}
			heights = append(heights, min(math.Abs(foot.Dot(up)+rise), r), min(math.Abs(foot.Dot(up)-rise), r))
		}
	}
	edge := k.Normals[0].Cross(k.Normals[1])
	feet := linear.Matrix{k.Normals[0], k.Normals[1], edge}.Dual()
	for _, c := range k.Levels {
		for a, n := range k.Normals {
			var slope linear.Vector
			if a < 2 {
				slope = up.Plus(-up.Dot(n)/n.Dot(n), n)
			}
			add(n.Scaled(c/n.Dot(n)), slope)
		}
		if len(k.Levels) <= 24 {
			for _, other := range k.Levels {
				add(linear.Vector{c, other}.Times(&feet), edge)
			}
		}
	}
	slices.Sort(heights)
	heights = slices.CompactFunc(heights, func(a, b float64) bool { return math.Abs(a-b) < 1e-14*r })
	heights[len(heights)-1] = r
	return heights
}

// circle returns the mean of F over centre + u cos t + v sin t.
func (k Kinked) circle(centre, u, v linear.Vector, scratch *[]float64) float64 {
	angles := append((*scratch)[:0], 0, math.Pi/2, math.Pi, 3*math.Pi/2, 2*math.Pi)
	for a := range 2 {
		amplitude, phase := math.Hypot(u[a], v[a]), math.Atan2(v[a], u[a])+2*math.Pi
		for _, c := range k.Levels {
			if cos := (c - centre[a]) / amplitude; math.Abs(cos) < 1 {
				t := math.Acos(cos)
				angles = append(angles, turn(phase+t), turn(phase-t))
			}
		}
	}
	slices.Sort(angles)
	*scratch = angles
	f := func(t float64) float64 {
		sin, cos := math.Sincos(t)
		return k.F(centre.Plus(cos, u).Plus(sin, v))
	}
	sum := 0.0
	for i := 1; i < len(angles); i++ {
		rule := longArc
		if angles[i]-angles[i-1] < 0.15 {
			rule = shortArc
		}
		sum += rule.Integral(angles[i-1], angles[i], f)
	}
	return sum / (2 * math.Pi)
}

// turn reduces an angle in [0, 4π] to one turn.
func turn(t float64) float64 {
	if t > 2*math.Pi {
		return t - 2*math.Pi
	}
	return t
}
