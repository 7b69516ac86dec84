package cells

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/cells/internal/clip"
	"hyperlat/core/figure"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/pattern"
)

// Options are the options of Compute.
type Options struct {
	// Radii has a radius for each point, or is nil.
	Radii []float64 `json:"radii"`
	// Kind says which point, at x with the radius r, takes a place y: that with the least
	// |y − x| for "voronoi", |y − x|² − r² for "laguerre", and |y − x| − r for "johnson_mehl".
	// The default is "laguerre" with radii, and "voronoi" without.
	Kind string `json:"kind" help:"voronoi, laguerre or johnson_mehl (default: laguerre with radii, and voronoi without)"`
	// Voxel is the longest side of a voxel, for "johnson_mehl". The default is 1/64 of
	// the mean spacing in two dimensions, and 1/16 in three.
	Voxel float64 `json:"voxel,omitzero" help:"the side of a voxel, for johnson_mehl (default: 1/64 spacing in 2D, 1/16 in 3D)"`
	// Section is the height z of the figure's section, in three dimensions. The default is half way up.
	Section *float64 `json:"section" help:"the height z of the section in the figure (default: half way up)"`
}

const voronoi, laguerre, johnsonMehl = "voronoi", "laguerre", "johnson_mehl"

// Result holds a cell for each point, in the order of the points. In two dimensions
// a volume is an area, a surface a perimeter, and a face a side.
//
// The walls of a box or of a triclinic cell cut the cells, and count as faces. In other
// windows the measures are NaN for a cell that a point outside could change, and its faces
// are those that it has in the bounding box. An empty cell has measures of 0, and a centroid of NaN.
type Result struct {
	Summary
	// Pattern holds the points.
	Pattern *pattern.Pattern `json:"pattern"`

	Volume   []float64 `json:"volume"`
	Surface  []float64 `json:"surface"`
	Diameter []float64 `json:"diameter"`
	// Centroid has a row for each cell, wrapped into the window.
	Centroid []float64 `json:"centroid" cols:"Dim"`
	Faces    []int     `json:"faces"`
	Empty    []bool    `json:"empty"`

	// NeighborList holds the neighbours of all cells, those of cell i from NeighborStart[i]
	// to NeighborStart[i+1]. See Neighbors.
	NeighborList  []int32 `json:"neighbor_list"`
	NeighborStart []int   `json:"neighbor_start"`

	// Interior marks the cells that no point outside the window could change, if its radius
	// is no larger than the largest inside. Weight is 0 for the others, and 1 on a torus. The
	// sum of Weight times a measure, over the window's volume, is unbiased for the
	// intensity times the typical cell's mean measure.
	Interior []bool    `json:"interior"`
	Weight   []float64 `json:"weight"`

	// Johnson–Mehl cells have the longest side of their voxels, and the standard error that
	// the grid gives the volume of a cell of mean surface.
	Voxel       float64 `json:"voxel,omitzero"`
	VolumeError float64 `json:"volume_error,omitzero"`

	// Picture shows the cells, or their section.
	Picture  figure.Figure `json:"picture"`
	Warnings []string      `json:"warnings"`
}

// Compute returns the cells of p's points. Of points that coincide, the one with
// the largest radius takes the cell, or the first of those; the others' cells are empty.
func Compute(ctx context.Context, p *pattern.Pattern, opt Options) (*Result, error) {
	kind, err := opt.kind()
	if err != nil {
		return nil, err
	}
	bytes := 0.0
	if p != nil {
		// The rows, and the neighbours: twice here, and once more as the front ends take them.
		bytes = 122 + 8*float64(p.Dim()) + 16*usualFaces(p.Dim())
	}
	g, err := newGenerators(ctx, p, opt.Radii, bytes)
	if err != nil {
		return nil, err
	}
	view, err := newView(g, opt.Section)
	if err != nil {
		return nil, err
	}
	b := &builder{generators: g, edge: newEdge(g), view: view, bytes: bytes}
	if kind == johnsonMehl {
		err = b.grow(ctx, opt.Voxel)
	} else {
		err = b.clip(ctx)
	}
	if err != nil {
		return nil, err
	}
	if err := b.gatherNeighbors(ctx); err != nil {
		return nil, err
	}
	r := b.result
	r.Kind = kind
	if err := r.summarize(ctx); err != nil {
		return nil, err
	}
	r.Picture.Title = view.title(kind)
	r.Warnings = slices.Concat(p.Warnings(), r.Warnings, r.doubts())
	return r, nil
}

func usualFaces(dim int) float64 { return [...]float64{0, 2, 6, 15.6}[dim] }

func (o Options) kind() (string, error) {
	kind := o.Kind
	switch {
	case kind == "" && o.Radii == nil:
		kind = voronoi
	case kind == "":
		kind = laguerre
	case kind == "johnson-mehl":
		kind = johnsonMehl
	}
	switch {
	case kind != voronoi && kind != laguerre && kind != johnsonMehl:
		return "", fault.Input(`the kind is %q; use "voronoi", "laguerre" or "johnson_mehl"`, kind)
	case kind == voronoi && o.Radii != nil:
		return "", fault.Input(`radii were given, but Voronoi cells have none; use the kind "laguerre" or "johnson_mehl", or leave them out`)
	case kind != voronoi && o.Radii == nil:
		return "", fault.Input("cells of the kind %q need radii; give one for each point", kind)
	case kind != johnsonMehl && o.Voxel != 0:
		return "", fault.Input(`a voxel of %g was given, but only the kind "johnson_mehl" has a grid; leave it out`, o.Voxel)
	}
	return kind, fault.NonNegative("voxel", o.Voxel)
}

// builder fills a result.
type builder struct {
	*generators
	edge   *edge
	view   *view
	bytes  float64
	result *Result
	// neighbors holds those of each cell, until all are known.
	neighbors [][]int32
	// units take a length, a surface and a volume to the data's.
	units [3]float64
}

func (b *builder) allocate() {
	n, d := b.Len(), b.Dim()
	b.result = &Result{
		Summary: Summary{N: n, Dim: d}, Pattern: b.Pattern,
		Volume: memory.Large[float64](n), Surface: memory.Large[float64](n), Diameter: memory.Large[float64](n), Centroid: memory.Large[float64](n * d),
		Faces: make([]int, n), Empty: make([]bool, n), Interior: make([]bool, n), NeighborStart: make([]int, n+1),
	}
	b.neighbors, b.units = make([][]int32, n), [3]float64{b.scale(1), b.scale(d - 1), b.scale(d)}
}

// record fills the row of a cell, but for its neighbours.
func (b *builder) record(c *clip.Cell, diameter float64, faces int, known bool) {
	r, i, d := b.result, int(c.ID), b.space.Dim
	r.Empty[i], r.Faces[i] = c.Empty, faces
	switch {
	case c.Empty:
		r.Volume[i], r.Surface[i], r.Diameter[i] = 0, 0, 0
	case known:
		r.Volume[i], r.Surface[i], r.Diameter[i] = b.units[2]*c.Volume, b.units[1]*c.Surface, b.units[0]*diameter
		b.place(r.Centroid[i*d:][:d], &c.At, &c.Centroid)
		return
	default:
		r.Volume[i], r.Surface[i], r.Diameter[i] = math.NaN(), math.NaN(), math.NaN()
	}
	for a := range d {
		r.Centroid[i*d+a] = math.NaN()
	}
}

// store is where a thread keeps neighbours. It fills a cache line or two, so that threads share none.
type store struct {
	free     []int32
	outlines []outline
	_        [80]byte
}

// clip computes Voronoi or Laguerre cells.
func (b *builder) clip(ctx context.Context) error {
	b.allocate()
	stores := make([]store, parallel.Threads(ctx))
	err := b.each(ctx, func(worker int, c *clip.Cell) error {
		known, err := b.edge.set(ctx, c)
		if c.Empty {
			b.record(c, 0, 0, true)
			b.neighbors[c.ID] = nil
			return err
		}
		b.record(c, c.Diameter(ctx), len(c.Faces), known)
		s := &stores[worker]
		if cap(s.free) < len(c.Faces) {
			s.free = make([]int32, 0, len(c.Faces)+min(16*len(b.neighbors), 1<<14))
		}
		own := s.free
		for k := range c.Faces {
			if c.Faces[k].Neighbor != clip.Wall {
				own = append(own, c.Faces[k].Neighbor)
			}
		}
		b.neighbors[c.ID], s.free = own, own[len(own):]
		if known {
			s.outlines = b.view.outlines(s.outlines, c)
		}
		return err
	})
	if err != nil {
		return err
	}
	if b.result.Weight, err = b.edge.finish(ctx); err != nil {
		return err
	}
	var outlines []outline
	for _, s := range stores {
		outlines = append(outlines, s.outlines...)
	}
	b.result.Picture = b.view.draw(outlines, b.result.Weight)
	return nil
}

func (b *builder) gatherNeighbors(ctx context.Context) error {
	r := b.result
	for i, own := range b.neighbors {
		r.NeighborStart[i+1] = r.NeighborStart[i] + len(own)
	}
	total := r.NeighborStart[r.N]
	if err := memory.Check(16*float64(total), "the neighbours of the cells"); err != nil {
		return err
	}
	r.NeighborList = make([]int32, total)
	return parallel.Chunks(ctx, r.N, chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			copy(r.NeighborList[r.NeighborStart[i]:], b.neighbors[i])
		}
		return nil
	})
}

// Neighbors returns the row of the point beyond each face of cell i, but for the walls. On a
// small torus a point can come twice, or be i itself. The caller must not change them.
func (r *Result) Neighbors(i int) []int32 {
	return r.NeighborList[r.NeighborStart[i]:r.NeighborStart[i+1]]
}

// CentersOptions are the options of Centers.
type CentersOptions struct {
	// Weighted gives each centroid its cell's volume as a weight.
	Weighted bool `json:"weighted" help:"give each centroid its cell's volume as a weight"`
}

// Centers returns the centroids as a pattern in the same window, with the points' labels.
// Cells without a centroid are left out, with a warning.
func (r *Result) Centers(opt CentersOptions) (*pattern.Pattern, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if err := memory.Check(float64(r.N)*float64(8*r.Dim+12), "the centroids"); err != nil {
		return nil, err
	}
	coords, labels := make([]float64, 0, len(r.Centroid)), r.Pattern.Labels()
	marks, unknown := pattern.Marks{Labels: pattern.Labels{Names: labels.Names}}, 0
	for i, volume := range r.Volume {
		if math.IsNaN(volume) {
			unknown++
		}
		if !(volume > 0) {
			continue
		}
		coords = append(coords, r.Centroid[i*r.Dim:][:r.Dim]...)
		if opt.Weighted {
			marks.Weights = append(marks.Weights, volume)
		}
		if labels.Names != nil {
			marks.Labels.Codes = append(marks.Labels.Codes, labels.Codes[i])
		}
	}
	p, err := pattern.New(coords, r.Pattern.Window())
	if err != nil {
		return nil, err
	}
	p = p.WithWarnings(r.Pattern.Warnings()...)
	if r.NEmpty > 0 {
		p = p.WithWarnings(fmt.Sprintf("%d of %d cells are empty, and have no centroid", r.NEmpty, r.N))
	}
	if unknown > 0 {
		p = p.WithWarnings(fmt.Sprintf("%d of %d cells are too near the window's edge to be known, and have no centroid; crop the centroids to a smaller window before any analysis, or its rim is empty", unknown, r.N))
	}
	return p.WithMarks(marks)
}

// check refuses a result whose parts do not fit together, as one that was edited.
func (r *Result) check() error {
	if r == nil || r.Pattern == nil || r.Pattern.Len() != r.N || r.Pattern.Dim() != r.Dim || len(r.Volume) != r.N || len(r.Centroid) != r.N*r.Dim {
		return fault.Input("the cells do not have a row for each of their points; compute them again")
	}
	return nil
}
