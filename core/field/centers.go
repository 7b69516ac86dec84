package field

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/raster"
	"hyperlat/core/pattern"
	"hyperlat/internal/option"
)

// CentersOptions are the options of Centers.
type CentersOptions struct {
	// Connectivity is "corners" (the default) if voxels that share any point are one particle,
	// or "faces" if they must share a face.
	Connectivity string `json:"connectivity" default:"corners" help:"corners or faces: what the voxels of one particle share"`
}

// mostPieces is the most connected pieces that labels have on average. Grey levels and phases have more.
const mostPieces = 3

// Centers returns the centroids of the particles, weighted by their areas or volumes. Those that
// touch the edge of the field or of its mask have the label "edge", and the others "interior".
//
// In a field of two phases, the particles are the connected parts of the phase, in the order of
// their first voxels. A grey field is taken for labels: each whole number above 0 is a particle,
// in ascending order. Particles are joined across periodic faces.
func (f *Field) Centers(ctx context.Context, opt CentersOptions) (*pattern.Pattern, error) {
	g, err := gridOf(f)
	if err != nil {
		return nil, err
	}
	connectivity := option.Filled(opt).Connectivity
	if connectivity != "corners" && connectivity != "faces" {
		return nil, fault.Input(`the connectivity is %q; use "corners" or "faces"`, connectivity)
	}
	s, err := newRuns(ctx, g)
	if err != nil {
		return nil, err
	}
	particles, err := s.particles(ctx, connectivity == "corners")
	if err != nil {
		return nil, err
	}
	warnings := f.Warnings()
	if pieces := len(particles); g.Flags == nil {
		particles = s.byLabel(particles)
		if pieces > mostPieces*len(particles) {
			return nil, fault.Input("the field's %d values above 0 lie in %d pieces, so they are grey levels or phases, not a label for each particle; choose the particles with a threshold or a phase", len(particles), pieces)
		}
		if pieces > len(particles) {
			warnings = append(warnings, fmt.Sprintf("the %d labels lie in %d pieces; the pieces of a label count as one particle", len(particles), pieces))
		}
	}
	w, err := f.Window()
	if err != nil {
		return nil, err
	}
	var coords []float64
	marks := pattern.Marks{Labels: pattern.Labels{Names: []string{"edge", "interior"}}}
	for _, p := range particles {
		for a, sum := range p.sum[3-g.Dim():] {
			coords = append(coords, g.Origin[a]+sum/p.voxels*g.Spacing[a])
		}
		marks.Weights = append(marks.Weights, p.voxels*g.Voxel())
		marks.Labels.Codes = append(marks.Labels.Codes, int32(raster.Bit(!p.cut && !p.endless)))
	}
	// A bent particle's centroid may lie outside a mask, and is then cropped with a warning.
	p, err := pattern.FromMarkedData(ctx, coords, g.Dim(), w, g.Mask != nil, marks)
	if err != nil {
		return nil, err
	}
	return p.WithWarnings(append(warnings, doubtParticles(particles)...)...), nil
}

// byLabel joins the pieces of each label, by their nearest periodic images.
func (s *runs) byLabel(pieces []particle) []particle {
	slices.SortStableFunc(pieces, func(a, b particle) int { return cmp.Compare(a.label, b.label) })
	whole := pieces[:1]
	for _, piece := range pieces[1:] {
		p := &whole[len(whole)-1]
		if piece.label != p.label {
			whole = append(whole, piece)
			continue
		}
		for a, sum := range piece.sum {
			if n := float64(s.n[a]); s.periodic[a] {
				sum -= piece.voxels * n * math.Round((sum/piece.voxels-p.sum[a]/p.voxels)/n)
			}
			p.sum[a] += sum
		}
		p.voxels, p.cut, p.endless = p.voxels+piece.voxels, p.cut || piece.cut, p.endless || piece.endless
	}
	return whole
}

func doubtParticles(particles []particle) (warnings []string) {
	var cut, endless int
	var total, largest float64
	for _, p := range particles {
		cut, endless = cut+int(raster.Bit(p.cut)), endless+int(raster.Bit(p.endless))
		total, largest = total+p.voxels, max(largest, p.voxels)
	}
	if cut > 0 {
		warnings = append(warnings, fmt.Sprintf(`%d of %d particles are cut by the edge, and have the label "edge"; their centres and sizes are those of the visible parts, so crop a rim of one particle's width before judging the pattern`, cut, len(particles)))
	}
	if endless > 0 {
		warnings = append(warnings, fmt.Sprintf(`%d of %d particles reach around a period and have no true centre; they have the label "edge"`, endless, len(particles)))
	}
	if largest > total/2 && len(particles) > 2 {
		warnings = append(warnings, fmt.Sprintf("one connected piece holds %.3g%% of the phase, so it is a network or the background; choose the other phase, or label the particles", 100*largest/total))
	}
	return warnings
}
