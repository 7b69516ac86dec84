// Command nufft generates the sorting and spreading kernels of core/internal/nufft.
package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The package's constants locatePeriod, pieces, stencilBatch, minWidth and maxWidth.
const locatePeriod, pieces, stencilBatch, minWidth, maxWidth = 24, 8, 24, 3, 17

// The offsets of the fields of the package's type geometry.
const (
	stride = 8 * iota
	terms
	width
	row
	plane
	first
	planes
	weighted
)

// mostPairedVectors is the widest span of which two points fit in the registers.
const mostPairedVectors = 4

// roundDown is the rounding control for floor, without exceptions.
const roundDown = operand.U8(9)

func main() {
	build.ConstraintExpr("amd64")
	half := build.ConstData("half", operand.F64(0.5))
	count := build.ConstData("pieces", operand.F64(pieces))
	for _, set := range vec.Sets {
		locate(set)
		span := func(width int) int { return (width + 2*set.Lanes - 2) / set.Lanes }
		for dim := 1; dim <= 3; dim++ {
			for vectors := span(minWidth); vectors <= span(maxWidth); vectors++ {
				k := kernel{Set: set, dim: dim, vectors: vectors, group: 1}
				k.evaluate(half, count)
				k.overFootprints(k.begin("spread", "nodes, weights", "nodes"), true, k.spread)
				k.overFootprints(k.begin("gather", "nodes, weights", "nodes"), false, k.gather)
				if dim == 3 && vectors <= mostPairedVectors {
					k.group = 2
					k.overFootprints(k.begin("spreadPairs", "nodes, weights", "nodes"), true, k.spreadPair)
				}
			}
		}
	}
	build.Generate()
}

func floor(s vec.Set, v reg.VecVirtual) reg.VecVirtual {
	whole := s.New()
	if s.Lanes == 8 {
		build.VRNDSCALEPD(roundDown, v, whole)
	} else {
		build.VROUNDPD(roundDown, v, whole)
	}
	return whole
}

func zero(s vec.Set) reg.VecVirtual {
	v := s.New()
	build.VXORPD(v, v, v)
	return v
}

func locate(s vec.Set) {
	vec.Kernel("locate"+s.Name, "func(places *float64, cells *int32, coords *float64, n int, maps *float64)", "is a vector twin of locatePlain.")
	places, cells, coords, n, maps := vec.Int("places"), vec.Int("cells"), vec.Int("coords"), vec.Int("n"), vec.Int("maps")
	zeros := zero(s)
	build.Label("loop")
	for at := 0; at < 8*locatePeriod; at += s.Bytes() {
		field := func(i int) operand.Mem { return operand.Mem{Base: maps, Disp: 8*locatePeriod*i + at} }
		t, size := s.Load(operand.Mem{Base: coords, Disp: at}), s.Load(field(2))
		build.VSUBPD(field(0), t, t)
		build.VMULPD(field(1), t, t)
		build.VSUBPD(floor(s, t), t, t)
		build.VFMSUB213PD(field(3), size, t)
		const less = operand.U8(0x11)
		if s.Lanes == 8 {
			negative := build.K()
			build.VCMPPD(less, zeros, t, negative)
			build.VADDPD(size, t, negative, t)
		} else {
			negative := s.New()
			build.VCMPPD(less, zeros, t, negative)
			build.VADDPD(s.Op(build.VANDPD, negative, size), t, t)
		}
		build.VMINPD(t, s.Load(field(4)), t) // In this order, a NaN stays.
		build.VMOVUPD(t, operand.Mem{Base: places, Disp: at})
		index, convert := build.XMM(), build.VCVTTPD2DQY
		if s.Lanes == 8 {
			index, convert = build.YMM(), build.VCVTTPD2DQ
		}
		convert(t, index)
		build.VMOVDQU(index, operand.Mem{Base: cells, Disp: at / 2})
	}
	build.ADDQ(operand.U32(8*locatePeriod), coords)
	build.ADDQ(operand.U32(8*locatePeriod), places)
	build.ADDQ(operand.U32(4*locatePeriod), cells)
	build.SUBQ(operand.U8(locatePeriod), n)
	build.JG(operand.LabelRef("loop"))
	vec.Return()
}

// kernel writes the loops over a run of points, whose weights take up so many
// vectors on each axis.
type kernel struct {
	vec.Set
	dim, vectors int
	// group is the number of points that a step of a pass takes.
	group                  int
	weights, records, i, g reg.GPVirtual
}

// begin starts a function, and returns its argument other.
func (k *kernel) begin(name, pointers, other string) reg.GPVirtual {
	vec.Kernel(fmt.Sprintf("%s%dx%d%s", name, k.dim, k.vectors, k.Name),
		fmt.Sprintf("func(%s, records *float64, n int, geometry *[8]int)", pointers), "is a vector twin of "+strings.TrimSuffix(name, "Pairs")+"Plain.")
	k.g = vec.Int("geometry")
	return vec.Int(other)
}

// pass loops over the points; k.i counts them down in steps of 2.
//
// Each kernel finds its addresses in a first pass. In a single one, the vector
// instructions that wait for an address would fill the processor's queue, and
// keep it from starting on the next point.
func (k *kernel) pass(label string, body func()) {
	k.weights, k.records, k.i = vec.Int("weights"), vec.Int("records"), vec.Int("n")
	build.ADDQ(k.i, k.i)
	build.Label(label)
	body()
	step := k.load(stride)
	for range k.group {
		build.LEAQ(operand.Mem{Base: k.records, Index: step, Scale: 8}, k.records)
	}
	build.ADDQ(operand.U32(k.group*k.dim*k.span()), k.weights)
	build.SUBQ(operand.U8(2*k.group), k.i)
	build.JG(operand.LabelRef(label))
}

// span returns the bytes of one axis's weights.
func (k *kernel) span() int { return k.vectors * k.Bytes() }

func (k *kernel) field(offset int) operand.Mem { return operand.Mem{Base: k.g, Disp: offset} }

func (k *kernel) load(offset int) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(k.field(offset), r)
	return r
}

// cell returns the point's cell on an axis.
func (k *kernel) cell(axis int) reg.GPVirtual {
	r := build.GP64()
	build.VCVTTSD2SIQ(operand.Mem{Base: k.records, Disp: 8 * axis}, r)
	return r
}

// each returns a register for each vector of a span.
func (k *kernel) each(f func(offset int) reg.VecVirtual) []reg.VecVirtual {
	all := make([]reg.VecVirtual, k.vectors)
	for v := range all {
		all[v] = f(v * k.Bytes())
	}
	return all
}

func (k *kernel) evaluate(half, count operand.Mem) {
	coefficients := k.begin("evaluate", "weights, coefficients", "coefficients")
	size := k.load(terms) // Of the polynomials of one piece.
	build.IMUL3Q(operand.U32(k.span()), size, size)
	// An axis's argument and polynomials wait in the place of its weights.
	slot := func(axis, offset int) operand.Mem { return operand.Mem{Base: k.weights, Disp: axis*k.span() + offset} }
	k.pass("find", func() {
		for a := range k.dim {
			x, whole, table := build.XMM(), build.XMM(), build.GP64()
			build.VMOVSD(operand.Mem{Base: k.records, Disp: 8 * a}, x)
			build.VMULSD(count, x, x)
			build.VCVTTSD2SIQ(x, table)
			build.VROUNDSD(roundDown, x, x, whole)
			build.VSUBSD(whole, x, x)
			build.VSUBSD(half, x, x)
			build.VMOVSD(x, slot(a, 0))
			start := build.GP64()
			build.MOVQ(coefficients, start)
			if a == k.dim-1 {
				shift := build.GP64()
				build.MOVQ(table, shift)
				build.ANDQ(operand.U8(pieces*(k.Lanes-1)), shift) // In bytes, as a value has as many as a cell has pieces.
				build.SUBQ(shift, start)
			}
			build.ANDQ(operand.U8(pieces-1), table)
			build.IMULQ(size, table)
			build.ADDQ(start, table)
			build.MOVQ(table, slot(a, 8))
		}
	})
	k.pass("point", func() {
		// As many axes as fit in 16 registers go through Horner's rule together.
		for axes := range slices.Chunk([]int{0, 1, 2}[:k.dim], 16/(k.vectors+1)) {
			var x [3]reg.VecVirtual
			var sums [3][]reg.VecVirtual
			var tables [3]reg.GPVirtual
			for _, a := range axes {
				x[a], tables[a] = k.Broadcast(slot(a, 0)), build.GP64()
				build.MOVQ(slot(a, 8), tables[a])
				sums[a] = k.each(func(offset int) reg.VecVirtual { return k.Load(operand.Mem{Base: tables[a], Disp: offset}) })
			}
			at, loop := build.GP64(), fmt.Sprint("power", axes[0])
			build.MOVQ(operand.U32(k.span()), at)
			build.Label(loop)
			for _, a := range axes {
				for v, sum := range sums[a] {
					build.VFMADD213PD(operand.Mem{Base: tables[a], Index: at, Scale: 1, Disp: v * k.Bytes()}, x[a], sum)
				}
			}
			build.ADDQ(operand.U32(k.span()), at)
			build.CMPQ(at, size)
			build.JL(operand.LabelRef(loop))
			for _, a := range axes {
				for v, sum := range sums[a] {
					build.VMOVUPD(sum, slot(a, v*k.Bytes()))
				}
			}
		}
	})
	vec.Return()
}
