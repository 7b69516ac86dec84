// Command fft generates the butterfly kernels of core/internal/fft.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

type vector = reg.VecVirtual

func main() {
	build.ConstraintExpr("amd64")
	constants := build.GLOBL("constants", build.RODATA|build.NOPTR)
	sin1, cos1 := math.Sincos(2 * math.Pi / 5)
	sin2, cos2 := math.Sincos(4 * math.Pi / 5)
	for i, v := range []float64{1, -1, 1, -1, 1, -1, 1, -1, 0.5, math.Sqrt(0.75), cos1, cos2, sin1, sin2} {
		build.DATA(8*i, operand.F64(v))
	}
	for _, set := range vec.Sets {
		for radix := 2; radix <= 5; radix++ {
			generator{Set: set, constants: constants}.pass(radix, true)
			generator{Set: set, constants: constants}.pass(radix, false)
		}
	}
	build.Generate()
}

type generator struct {
	vec.Set
	constants operand.Mem
	// turn times a swapped number is that number times ∓i.
	turn vector
}

func (g generator) pass(radix int, twiddled bool) {
	name := map[bool]string{true: "pass", false: "last"}[twiddled]
	vec.Kernel(fmt.Sprintf("%s%d%s", name, radix, g.Name),
		"func(dst, src, twiddles *complex128, count, length, srcLeg, dstLeg, srcStep, dstStep int, sign float64)",
		"is a vector twin of butterflies.plain.")
	dst, src, twiddles, count := vec.Int("dst"), vec.Int("src"), vec.Int("twiddles"), vec.Int("count")
	bytes := func(name string) reg.GPVirtual {
		r := vec.Int(name)
		build.SHLQ(operand.U8(4), r)
		return r
	}
	length, srcStep, dstStep := bytes("length"), bytes("srcStep"), bytes("dstStep")
	in, out := legs(src, bytes("srcLeg")), legs(dst, bytes("dstLeg"))
	build.SUBQ(length, srcStep)
	build.SUBQ(length, dstStep)
	g.turn = g.Op(build.VMULPD, g.BroadcastParam("sign"), g.constants)

	left := build.GP64()
	build.Label("outer")
	build.MOVQ(length, left)
	build.Label("inner")
	x := make([]vector, radix)
	for k := range x {
		x[k] = g.Load(in[k])
	}
	for k, y := range g.butterfly(x) {
		if twiddled && k > 0 {
			w := operand.Mem{Base: twiddles, Disp: 16 * (k - 1)}
			cross := g.Op(build.VMULPD, g.swap(y), g.Broadcast(w.Offset(8)))
			build.VFMADDSUB231PD(g.Broadcast(w), y, cross)
			y = cross
		}
		build.VMOVUPD(y, out[k])
	}
	build.ADDQ(operand.U8(g.Bytes()), src)
	build.ADDQ(operand.U8(g.Bytes()), dst)
	build.SUBQ(operand.U8(g.Bytes()), left)
	build.JG(operand.LabelRef("inner"))
	build.ADDQ(srcStep, src)
	build.ADDQ(dstStep, dst)
	build.ADDQ(operand.U8(16*(radix-1)), twiddles)
	build.DECQ(count)
	build.JG(operand.LabelRef("outer"))
	vec.Return()
}

// legs returns the addresses base + k·leg for k up to 4.
func legs(base, leg reg.GPVirtual) []operand.Mem {
	triple := build.GP64()
	at := operand.Mem{Base: base}
	build.LEAQ(operand.Mem{Base: leg}.Idx(leg, 2), triple)
	return []operand.Mem{at, at.Idx(leg, 1), at.Idx(leg, 2), at.Idx(triple, 1), at.Idx(leg, 4)}
}

// swap exchanges real and imaginary parts.
func (g generator) swap(x vector) vector {
	y := g.New()
	build.VPERMILPD(operand.U8(0x55), x, y)
	return y
}

func (g generator) sumAndDifference(a, b vector) (vector, vector) {
	return g.Op(build.VADDPD, a, b), g.Op(build.VSUBPD, a, b)
}

// cross returns a + ib and a − ib, with i = ∓√−1. It overwrites a.
func (g generator) cross(a, b vector) (vector, vector) {
	swapped, plus := g.swap(b), g.Load(a)
	build.VFMADD231PD(swapped, g.turn, plus)
	build.VFNMADD231PD(swapped, g.turn, a)
	return plus, a
}

func (g generator) constant(i int) vector { return g.Broadcast(g.constants.Offset(64 + 8*i)) }

// butterfly returns the discrete Fourier transform of x.
func (g generator) butterfly(x []vector) []vector {
	y := make([]vector, len(x))
	switch len(x) {
	case 2:
		y[0], y[1] = g.sumAndDifference(x[0], x[1])
	case 3:
		sum, difference := g.sumAndDifference(x[1], x[2])
		y[0] = g.Op(build.VADDPD, x[0], sum)
		build.VFNMADD231PD(g.constant(0), sum, x[0])
		y[1], y[2] = g.cross(x[0], g.Op(build.VMULPD, difference, g.constant(1)))
	case 4:
		a, b := g.sumAndDifference(x[0], x[2])
		c, d := g.sumAndDifference(x[1], x[3])
		y[0], y[2] = g.sumAndDifference(a, c)
		y[1], y[3] = g.cross(b, d)
	case 5:
		a, b := g.sumAndDifference(x[1], x[4])
		c, d := g.sumAndDifference(x[2], x[3])
		y[0] = g.Op(build.VADDPD, g.Op(build.VADDPD, a, c), x[0])
		even1, even2 := g.Load(x[0]), x[0]
		cos1, cos2 := g.constant(2), g.constant(3)
		build.VFMADD231PD(cos1, a, even1)
		build.VFMADD231PD(cos2, c, even1)
		build.VFMADD231PD(cos2, a, even2)
		build.VFMADD231PD(cos1, c, even2)
		sin1, sin2 := g.constant(4), g.constant(5)
		odd1, odd2 := g.Op(build.VMULPD, b, sin1), g.Op(build.VMULPD, b, sin2)
		build.VFMADD231PD(sin2, d, odd1)
		build.VFNMADD231PD(sin1, d, odd2)
		y[1], y[4] = g.cross(even1, odd1)
		y[2], y[3] = g.cross(even2, odd2)
	}
	return y
}
