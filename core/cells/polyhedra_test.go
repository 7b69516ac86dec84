package cells

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/testkit"
)

// The Voronoi cells of these lattices are the cube, the rhombic dodecahedron, the truncated octahedron and the hexagon.
func TestLatticesHaveTheirKnownSolids(t *testing.T) {
	for _, c := range []struct {
		r               *Result
		vertices, faces int
		sphericity      float64
	}{
		{compute(crystal(3, unitCube, 0.1, 0.1, 0.1), Options{}), 8, 6, math.Cbrt(math.Pi / 6)},
		{compute(crystal(3, unitCube, fcc...), Options{}), 14, 12, math.Cbrt(math.Pi / (3 * math.Sqrt2))},
		{compute(crystal(3, unitCube, bcc...), Options{}), 24, 14, math.Cbrt(36*math.Pi*128) / (6 + 12*math.Sqrt(3))},
		{compute(hexagonal, Options{}), 6, 6, math.Sqrt(math.Pi / math.Sqrt(12))},
		{compute(crystal(3, unitCube[:2], 0.1, 0.1), Options{}), 4, 4, math.Sqrt(math.Pi / 4)},
	} {
		p := testkit.Must(c.r.Polyhedra(ctx))
		if len(p.Vertices) != c.r.N*c.r.Dim*c.vertices || len(p.Area) != c.r.N*c.faces {
			t.Errorf("%d cells have %d coordinates and %d faces; each should have %d vertices and %d faces", c.r.N, len(p.Vertices), len(p.Area), c.vertices, c.faces)
		}
		testkit.Close(t, "sphericity", c.r.Sphericity[1], c.sphericity, 1e-12)
	}
}

func variedCells() map[string]*Result {
	all := map[string]*Result{"cubes": compute(crystal(2, unitCube, 0, 0, 0), Options{}), "alone": compute(uniform(box(true, 1, 2), 1, 1), Options{})}
	for name, c := range map[string]struct {
		periodic       bool
		sides, stretch []float64
	}{
		"box": {false, []float64{3, 4, 5}, nil}, "torus": {true, []float64{3, 4, 1}, nil}, "plane": {false, []float64{6, 7}, nil},
		"stretched box":   {false, []float64{3, 4, 5}, []float64{1, 0.3, 0, 0.3, 2, 0.1, 0, 0.1, 0.5}},
		"stretched plane": {true, []float64{6, 7}, []float64{2, 0.5, 0.5, 0.625}},
	} {
		all[name] = compute(uniform(box(c.periodic, c.sides...), 40, 1), Options{Radii: randomRadii(40, 0.9, 1), Stretch: c.stretch})
	}
	seeds := uniform(box(true, 3, 4, 1), 40, 2)
	all["given volumes"] = compute(seeds, Options{Volumes: randomVolumes(seeds.Window(), 40, 30)})
	return all
}

// By Gauss's theorem, the faces give the volume and the centroid.
func TestFacesEncloseTheirCells(t *testing.T) {
	for name, r := range variedCells() {
		fills(t, r, true)
		p, d := testkit.Must(r.Polyhedra(ctx)), r.Dim
		for i := range r.N {
			var moment linear.Vector
			volume, surface, centroid := 0.0, 0.0, linear.VectorOf(r.Centroid[i*d:][:d])
			for k := p.FaceStart[i]; k < p.FaceStart[i+1]; k++ {
				var x []linear.Vector
				for _, corner := range p.Corners[p.CornerStart[k]:p.CornerStart[k+1]] {
					x = append(x, linear.VectorOf(p.Vertices[(p.VertexStart[i]+int(corner))*d:][:d]).Plus(-1, centroid))
				}
				area := 0.0
				if d == 2 {
					part := x[0].Cross(x[1])[2] / 2
					area, volume, moment = x[1].Plus(-1, x[0]).Norm(), volume+part, moment.Plus(part, x[0].Plus(1, x[1]))
				}
				for j := 2; j < len(x); j++ {
					part := x[0].Dot(x[j-1].Cross(x[j])) / 6
					area += x[j-1].Plus(-1, x[0]).Cross(x[j].Plus(-1, x[0])).Norm() / 2
					volume, moment = volume+part, moment.Plus(part, x[0].Plus(1, x[j-1]).Plus(1, x[j]))
				}
				testkit.Close(t, name+": a face's area", p.Area[k], area, 1e-10)
				surface += area
			}
			testkit.Close(t, name+": a volume", r.Volume[i], volume, 1e-10)
			testkit.Close(t, name+": a surface", r.Surface[i], surface, 1e-10)
			testkit.Close(t, name+": the moment about the centroid", moment.Norm(), 0, 1e-10)
			if n := len(r.Neighbors(i)); !slices.Equal(p.Neighbor[p.FaceStart[i]:][:n], r.Neighbors(i)) || !floats.EqualApprox(p.Area[p.FaceStart[i]:][:n], r.FaceAreas(i), 1e-12) {
				t.Fatalf("%s: the faces of cell %d are not in the order of its neighbours", name, i)
			}
		}
	}
}

func TestMapGivesEachVoxelToItsNearestGenerator(t *testing.T) {
	all := variedCells()
	all["grown"] = compute(uniform(box(true, 4, 5), 20, 1), Options{Radii: randomRadii(20, 0.5, 1), Kind: johnsonMehl})
	for name, r := range all {
		// The centres of the cubes' voxels lie on their faces.
		m, d := testkit.Must(r.Map(ctx, MapOptions{Voxel: 1.0 / 3})), r.Dim
		squeeze, periods := linear.Identity(), linear.Matrix{}
		if r.Stretch != nil {
			stretch := linear.MatrixOf(slices.Collect(slices.Chunk(r.Stretch, d)))
			squeeze = stretch.Scaled(d, math.Pow(stretch.Det(), -1/float64(d))).Dual().Transposed()
		}
		for a, period := range r.Pattern.Window().Periods() {
			periods[a] = linear.VectorOf(period)
		}
		for voxel, number := range m.Numbers {
			var x linear.Vector
			for a, rest := d-1, voxel; a >= 0; a, rest = a-1, rest/m.Shape[a] {
				x[a] = (float64(rest%m.Shape[a]) + 0.5) * m.Spacing[a]
			}
			best, least := 0, math.Inf(1)
			for i := range r.N * 27 {
				row, turns, radius := i/27, linear.Vector{float64(i%3 - 1), float64(i/3%3 - 1), float64(i/9%3 - 1)}, 0.0
				distance := x.Plus(-1, linear.VectorOf(r.Pattern.Coords()[row*d:][:d])).Plus(1, turns.Times(&periods)).Times(&squeeze).Norm()
				if r.Radii != nil {
					radius = r.Radii[row]
				}
				if distance -= radius; r.Kind != johnsonMehl {
					distance *= distance + 2*radius
				}
				if distance < least-1e-12 {
					best, least = row+1, distance
				}
			}
			if int(number) != best {
				t.Fatalf("%s: the voxel at %v has the number %d, and is nearest to %d", name, x, number, best)
			}
		}
	}
}
