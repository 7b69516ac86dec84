package specimens

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Chain is a substitution tiling of the line, with a point at the start of each tile.
type Chain struct {
	Name string
	// A and B replace the tiles a and b, of the lengths Long and 1.
	A, B string
	Long float64
	// Alpha is 1 − 2 log|λ₂| / log λ₁, from the eigenvalues of the substitution matrix
	// (Oğuz, Socolar, Steinhardt and Torquato 2019).
	Alpha float64
}

// The chains of class I, II and III.
var (
	Fibonacci      = Chain{"Fibonacci", "ab", "a", math.Phi, 3}
	PeriodDoubling = Chain{"period doubling", "abb", "a", 2, 1}
	ClassIII       = Chain{"aabb, aa", "aabb", "aa", math.Phi, 1 - 2*math.Log(math.Sqrt(5)-1)/math.Log(math.Sqrt(5)+1)}
)

// Pattern returns n points, after skipping some.
func (c Chain) Pattern(skipped, n int) (*pattern.Pattern, error) {
	word, rule := "a", strings.NewReplacer("a", c.A, "b", c.B)
	for len(word) < skipped+n {
		word = rule.Replace(word)
	}
	var coords []float64
	var long, short float64
	for _, tile := range word[skipped:][:n] {
		coords = append(coords, long*c.Long+short)
		if tile == 'a' {
			long++
		} else {
			short++
		}
	}
	w, err := window.NewBox([]float64{-0.5}, []float64{long*c.Long + short - 0.5})
	if err != nil {
		return nil, err
	}
	return pattern.New(coords, w)
}

// Rhombi returns the vertices, in a window of the plane, of de Bruijn's tiling by rhombi of side 1,
// from so many grids of lines. Five give a Penrose tiling, and four that of Ammann and Beenker.
func Rhombi(grids int, w window.Window, seed uint64) (*pattern.Pattern, error) {
	random, normals, shifts := rand.New(rand.NewPCG(seed, 0)), make([]complex128, grids), make([]float64, grids)
	for j := range normals {
		normals[j], shifts[j] = cmplx.Rect(1, float64(j*(1+grids%2))*math.Pi/float64(grids)), random.Float64()
	}
	shifts[0] -= floats.Sum(shifts) // Penrose's tilings are those whose shifts add up to a whole number.
	lower, upper := w.Bounds()
	reach := 2*math.Hypot(max(-lower[0], upper[0]), max(-lower[1], upper[1]))/float64(grids) + float64(grids)
	seen := map[[8]float64]bool{}
	var coords []float64
	for a := range grids * grids {
		r, s := a/grids, a%grids
		for m := -math.Ceil(reach); r < s && m <= reach; m++ {
			for n := -math.Ceil(reach); n <= reach; n++ {
				// The lines m of grid r and n of grid s cross at z, where four meshes meet.
				z := 1i * (normals[r]*complex(n-shifts[s], 0) - normals[s]*complex(m-shifts[r], 0)) / complex(imag(normals[s]/normals[r]), 0)
				var mesh [8]float64
				for j, normal := range normals {
					mesh[j] = math.Ceil(real(z/normal) + shifts[j])
				}
				for corner := range 4 {
					mesh[r], mesh[s] = m+float64(corner%2), n+float64(corner/2)
					var vertex complex128
					for j, normal := range normals {
						vertex += complex(mesh[j], 0) * normal
					}
					if x := []float64{real(vertex), imag(vertex)}; w.Contains(x) && !seen[mesh] {
						seen[mesh], coords = true, append(coords, x...)
					}
				}
			}
		}
	}
	return pattern.New(coords, w)
}
