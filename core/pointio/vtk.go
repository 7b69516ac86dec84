package pointio

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	tessellation "hyperlat/core/cells"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// vtkFile writes VTK's XML, and keeps the first error. Arrays are inline, in base 64 and on a line of
// their own, which is all that DAMASK's solver reads.
type vtkFile struct {
	ctx context.Context
	w   io.Writer
	err error
}

func newVTK(ctx context.Context, w io.Writer, kind string) *vtkFile {
	f := &vtkFile{ctx: ctx, w: w}
	f.line(`<?xml version="1.0"?>`)
	f.line(`<VTKFile type="%s" version="1.0" byte_order="LittleEndian" header_type="UInt64">`, kind)
	return f
}

func (f *vtkFile) line(format string, args ...any) {
	if f.err == nil {
		_, f.err = fmt.Fprintf(f.w, format+"\n", args...)
	}
}

// vtkArray writes an array of so many tuples, whose values at gives in order.
func vtkArray[T uint8 | int32 | int64 | float64](f *vtkFile, name string, tuples, width int, at func(i int) T) {
	kind := map[string]string{"uint8": "UInt8", "int32": "Int32", "int64": "Int64", "float64": "Float64"}[fmt.Sprintf("%T", T(0))]
	f.line(`<DataArray type="%s" Name="%s" NumberOfComponents="%d" NumberOfTuples="%d" format="binary">`, kind, name, width, tuples)
	if f.err == nil {
		text := base64.NewEncoder(base64.StdEncoding, f.w)
		f.err = fault.First(binary.Write(text, binary.LittleEndian, uint64(tuples*width*binary.Size(T(0)))), writeBinary(f.ctx, text, tuples*width, at), text.Close())
	}
	f.line("\n</DataArray>")
}

// inSpace returns the coordinates of rows of dim numbers, with a z of 0 in the plane.
func inSpace(coords []float64, dim int, row func(i int) int) func(i int) float64 {
	return func(i int) float64 {
		if i%3 >= dim {
			return 0
		}
		return coords[row(i/3)*dim+i%3]
	}
}

func itself(i int) int { return i }

// writeVTI writes a map as image data. One of the plane is a voxel thick.
func writeVTI(ctx context.Context, w io.Writer, m *tessellation.Map) error {
	shape, origin, spacing := slices.Concat(m.Shape, []int{1}), slices.Concat(m.Origin, []float64{0}), slices.Concat(m.Spacing, m.Spacing)
	extent, f := fmt.Sprintf("0 %d 0 %d 0 %d", shape[0], shape[1], shape[2]), newVTK(ctx, w, "ImageData")
	f.line(`<ImageData WholeExtent="%s" Origin="%s" Spacing="%s" Direction="1 0 0 0 1 0 0 0 1">`, extent, appendNumbers(nil, origin[:3]), appendNumbers(nil, spacing[:3]))
	f.line("<Piece Extent=\"%s\">\n<CellData Scalars=\"material\">", extent)
	// VTK has x as the fastest index.
	vtkArray(f, "material", len(m.Numbers), 1, func(i int) int32 {
		x, rest := i%shape[0], i/shape[0]
		return m.Numbers[(x*shape[1]+rest%shape[1])*shape[2]+rest/shape[1]] - 1
	})
	f.line("</CellData>\n</Piece>\n</ImageData>\n</VTKFile>")
	return f.err
}

// writeVTU writes the cells that have vertices as an unstructured grid.
func writeVTU(ctx context.Context, w io.Writer, r *tessellation.Result, p *tessellation.Polyhedra) error {
	var rows []int
	for i := range r.N {
		if p.VertexStart[i+1] > p.VertexStart[i] {
			rows = append(rows, i)
		}
	}
	n, vertices, f := len(rows), p.VertexStart[r.N], newVTK(ctx, w, "UnstructuredGrid")
	f.line("<UnstructuredGrid>")
	if periods := r.Pattern.Window().Periods(); len(periods) > 0 {
		f.line("<FieldData>")
		vtkArray(f, "periods", len(periods), 3, inSpace(slices.Concat(periods...), r.Dim, itself))
		f.line("</FieldData>")
	}
	f.line("<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>", vertices, n)
	vtkArray(f, "Points", vertices, 3, inSpace(p.Vertices, r.Dim, itself))
	f.line("</Points>\n<Cells>")
	vtkArray(f, "connectivity", vertices, 1, func(i int) int64 { return int64(i) })
	vtkArray(f, "offsets", n, 1, func(i int) int64 { return int64(p.VertexStart[rows[i]+1]) })
	const polygon, polyhedron = 7, 42
	vtkArray(f, "types", n, 1, func(int) uint8 { return [...]uint8{2: polygon, 3: polyhedron}[r.Dim] })
	if r.Dim == 3 {
		faces, ends, err := vtkFaces(ctx, p, rows)
		if err != nil {
			return err
		}
		vtkArray(f, "faces", len(faces), 1, func(i int) int64 { return faces[i] })
		vtkArray(f, "faceoffsets", n, 1, func(i int) int64 { return ends[i] })
	}
	f.line("</Cells>\n<CellData Scalars=\"material\">")
	vtkArray(f, "material", n, 1, func(i int) int32 { return int32(rows[i]) })
	vtkArray(f, "centroid", n, 3, inSpace(r.Centroid, r.Dim, func(i int) int { return rows[i] }))
	vtkArray(f, "faces", n, 1, func(i int) int32 { return int32(p.FaceStart[rows[i]+1] - p.FaceStart[rows[i]]) })
	for k, values := range [][]float64{r.Volume, r.Surface, r.Diameter, r.Sphericity, r.Radii} {
		if len(values) == r.N {
			vtkArray(f, []string{"volume", "surface", "diameter", "sphericity", "radius"}[k], n, 1, func(i int) float64 { return values[rows[i]] })
		}
	}
	if codes := r.Pattern.Labels().Codes; codes != nil {
		vtkArray(f, "label", n, 1, func(i int) int32 { return codes[rows[i]] })
	}
	f.line("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
	return f.err
}

// vtkFaces lists, for each cell, its number of faces, and then each face's number of corners and the corners.
func vtkFaces(ctx context.Context, p *tessellation.Polyhedra, rows []int) (faces, ends []int64, err error) {
	length := len(rows) + len(p.Area) + len(p.Corners)
	if err := memory.Check(8*float64(length), "writing the cells"); err != nil {
		return nil, nil, err
	}
	faces = make([]int64, 0, length)
	for i, row := range rows {
		if i%batch == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		count := len(faces)
		faces = append(faces, 0)
		for k := p.FaceStart[row]; k < p.FaceStart[row+1]; k++ {
			// A face as small as rounding may have lost its corners.
			if corners := p.Corners[p.CornerStart[k]:p.CornerStart[k+1]]; len(corners) >= 3 {
				faces[count]++
				faces = append(faces, int64(len(corners)))
				for _, corner := range corners {
					faces = append(faces, int64(p.VertexStart[row])+int64(corner))
				}
			}
		}
		ends = append(ends, int64(len(faces)))
	}
	return faces, ends, nil
}
