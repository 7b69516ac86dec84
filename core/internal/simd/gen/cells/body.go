package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The layout, in bytes, of the package's types vertex and plane.
const (
	vertexBytes = 64
	beyondAt    = 24
	twinAt      = 32
	faceAt      = 48
	goneAt      = 60

	planeBytes = 40
	cornerAt   = 36
)

func at(base reg.Register, disp int) operand.Mem { return operand.Mem{Base: base, Disp: disp} }

func element(base, index reg.Register, size uint8, disp int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: size, Disp: disp}
}

// load32 returns a register with an int32, which is not negative, from memory.
func load32(from operand.Mem) reg.GPVirtual {
	r := build.GP64()
	build.MOVL(from, r.As32())
	return r
}

func copyOf(from reg.GPVirtual) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

// vertexOf returns the address of the vertex from which a half-edge leads.
func vertexOf(vertices, edge reg.GPVirtual) reg.GPVirtual {
	r := copyOf(edge)
	build.ANDQ(operand.I8(-4), r)
	build.SHLQ(operand.U8(4), r)
	build.ADDQ(vertices, r)
	return r
}

// planeOf returns the place of a field of a plane.
func planeOf(planes, face reg.GPVirtual, field int) operand.Mem {
	r := build.GP64()
	build.LEAQ(element(face, face, planeBytes/8-1, 0), r)
	return element(planes, r, 8, field)
}

func scalar(from operand.Mem) reg.VecVirtual {
	x := build.XMM()
	build.VMOVSD(from, x)
	return x
}

func cut() {
	vec.Kernel("cutAVX2", "func(vertices *float64, first int, planes *float64, last int, removed *uint64, queue, crossing *int32, seed int, slack float64) (queued, crossed int, linked bool)",
		"is a twin of cutPlain.")
	vertices, crossing := vec.Int("vertices"), vec.Int("crossing")
	crossed := remove(vertices, crossing)
	build.Store(crossed, build.Return("crossed"))
	linked := build.GP8()
	build.MOVB(operand.U8(1), linked)
	build.Store(linked, build.Return("linked"))
	build.TESTQ(crossed, crossed)
	build.JZ(operand.LabelRef("done"))
	link(vertices, bisect(vertices, crossing, crossed))
	build.Label("done")
	build.RET()
}

// remove returns the number of crossing edges. Its queue holds half-edges.
func remove(vertices, crossing reg.GPVirtual) reg.GPVirtual {
	p := planeOf(vec.Int("planes"), vec.Int("last"), 0)
	nx, ny, nz, h := scalar(p), scalar(p.Offset(8)), scalar(p.Offset(16)), scalar(p.Offset(24))
	slack := build.Load(build.Param("slack"), build.XMM())
	beyond := func(u reg.GPVirtual) reg.VecVirtual {
		d := scalar(at(u, 0))
		build.VFMSUB213SD(h, nx, d)
		build.VFMADD231SD(at(u, 8), ny, d)
		build.VFMADD231SD(at(u, 16), nz, d)
		build.VMOVSD(d, at(u, beyondAt))
		return d
	}
	queue, removed, seed := vec.Int("queue"), vec.Int("removed"), vec.Int("seed")
	build.SHLQ(operand.U8(2), seed)
	build.MOVL(seed.As32(), at(queue, 0))
	v := vertexOf(vertices, seed)
	beyond(v)
	build.MOVL(operand.U32(1), at(v, goneAt))
	i, queued, crossed := build.GP64(), build.GP64(), build.GP64()
	build.XORL(i.As32(), i.As32())
	build.MOVQ(operand.U32(1), queued)
	build.XORL(crossed.As32(), crossed.As32())

	build.Label("remove")
	own := load32(element(queue, i, 4, 0))
	v = vertexOf(vertices, own)
	build.SHRQ(operand.U8(2), own)
	word, bits := copyOf(own), build.GP64()
	build.SHRQ(operand.U8(6), word)
	build.MOVQ(element(removed, word, 8, 0), bits)
	build.BTSQ(own, bits)
	build.MOVQ(bits, element(removed, word, 8, 0))
	// All three distances come first, so that none waits for a store whose address is not yet known.
	var distances [3]reg.VecVirtual
	var ends [3]reg.GPVirtual
	for k := range ends {
		ends[k] = vertexOf(vertices, load32(at(v, twinAt+4*k)))
		distances[k] = beyond(ends[k])
	}
	for k, u := range ends {
		edge, goes := load32(at(v, twinAt+4*k)), build.GP64()
		build.MOVL(edge.As32(), element(queue, queued, 4, 0))
		build.MOVL(edge.As32(), element(crossing, crossed, 4, 0))
		build.XORL(goes.As32(), goes.As32())
		build.VUCOMISD(slack, distances[k])
		build.SETHI(goes.As8())
		was := load32(at(u, goneAt))
		build.ORQ(was, goes)
		build.MOVL(goes.As32(), at(u, goneAt))
		build.SUBQ(was, queued)
		build.ADDQ(goes, queued)
		build.INCQ(crossed)
		build.SUBQ(goes, crossed)
	}
	build.INCQ(i)
	build.CMPQ(i, queued)
	build.JL(operand.LabelRef("remove"))
	build.Store(queued, build.Return("queued"))
	return crossed
}

// bisect returns the number of vertices.
func bisect(vertices, crossing, crossed reg.GPVirtual) reg.GPVirtual {
	preceding := build.GP64()
	build.LEAQ(build.ConstData("preceding", operand.U32(2|0<<8|1<<16)), preceding)
	planes, last, next, zero := vec.Int("planes"), vec.Int("last"), vec.Int("first"), build.XMM()
	build.VXORPD(zero, zero, zero)
	w := copyOf(next)
	build.SHLQ(operand.U8(6), w)
	build.ADDQ(vertices, w)

	build.Label("bisect")
	k := load32(at(crossing, 0))
	build.MOVL(k.As32(), at(w, twinAt))
	u := vertexOf(vertices, k)
	build.ANDL(operand.U8(3), k.As32())
	v := vertexOf(vertices, load32(element(u, k, 4, twinAt)))
	t, span := scalar(at(u, beyondAt)), build.XMM()
	build.VSUBSD(at(v, beyondAt), t, span)
	build.VMINSD(zero, t, t)
	build.VDIVSD(span, t, t)
	build.VMOVDDUP(t, t)
	xy, step := build.XMM(), build.XMM()
	build.VMOVUPD(at(u, 0), xy)
	build.VSUBPD(at(v, 0), xy, step)
	build.VFNMADD231PD(step, t, xy)
	build.VMOVUPD(xy, at(w, 0))
	z := scalar(at(u, 16))
	build.VSUBSD(at(v, 16), z, step)
	build.VFNMADD231SD(step, t, z)
	build.VMOVUPD(z, at(w, 16)) // and 0 for beyond
	own := build.GP64()
	build.LEAQ(element(next, next, 1, 0), own)
	build.ADDQ(own, own)
	build.MOVL(own.As32(), element(u, k, 4, twinAt))
	left := load32(element(u, k, 4, faceAt))
	build.MOVBQZX(element(preceding, k, 1, 0), k)
	build.MOVL(load32(element(u, k, 4, faceAt)).As32(), at(w, faceAt))
	build.MOVL(last.As32(), at(w, faceAt+4))
	build.MOVQ(left, at(w, faceAt+8)) // and 0 for gone
	build.MOVL(next.As32(), planeOf(planes, left, cornerAt))
	build.ADDQ(operand.U8(4), crossing)
	build.ADDQ(operand.U8(vertexBytes), w)
	build.INCQ(next)
	build.DECQ(crossed)
	build.JG(operand.LabelRef("bisect"))
	return next
}

func link(vertices, end reg.GPVirtual) {
	planes, i := vec.Int("planes"), vec.Int("first")
	w := copyOf(i)
	build.SHLQ(operand.U8(6), w)
	build.ADDQ(vertices, w)

	build.Label("link")
	build.CMPL(i.As32(), planeOf(planes, load32(at(w, faceAt+8)), cornerAt))
	build.JNE(operand.LabelRef("torn"))
	other, own := load32(planeOf(planes, load32(at(w, faceAt)), cornerAt)), copyOf(i)
	build.SHLQ(operand.U8(2), other)
	build.SHLQ(operand.U8(2), own)
	build.INCQ(own)
	build.MOVL(own.As32(), at(vertexOf(vertices, other), twinAt+8))
	build.ADDQ(operand.U8(2), other)
	build.MOVL(other.As32(), at(w, twinAt+4))
	build.ADDQ(operand.U8(vertexBytes), w)
	build.INCQ(i)
	build.CMPQ(i, end)
	build.JL(operand.LabelRef("link"))
	build.RET()

	build.Label("torn")
	no := build.GP8()
	build.MOVB(operand.U8(0), no)
	build.Store(no, build.Return("linked"))
}

// turned returns the vector (y, z, x), and keeps the last lane.
func turned(v operand.Op) reg.VecVirtual {
	r := avx2.New()
	build.VPERMPD(operand.U8(0b11_00_10_01), v, r)
	return r
}

func fans() {
	vec.Kernel("fansAVX2", "func(vertices *float64, planes *float64, left *int32, n int, fans *int32, sums *float64)", "is a vector twin of fansPlain.")
	vertices, planes, left, fans := vec.Int("vertices"), vec.Int("planes"), vec.Int("left"), vec.Int("fans")
	count := build.GP64()
	build.XORL(count.As32(), count.As32())
	// Here a plane's corner is the half-edge 0 of its vertex.
	for pass := range 2 {
		label, i := fmt.Sprint("pass", pass), vec.Int("n")
		build.Label(label)
		own := load32(element(left, i, 4, -4))
		build.SHLQ(operand.U8(2), own)
		v := vertexOf(vertices, own)
		for k := range 3 {
			corner := planeOf(planes, load32(at(v, faceAt+4*k)), cornerAt)
			if pass == 0 {
				build.MOVL(own.As32(), corner)
				continue
			}
			// A half-edge makes a triangle unless one of its ends is the corner.
			here, there := load32(corner), load32(at(v, twinAt+4*k))
			build.XORL(here.As32(), there.As32())
			build.XORL(own.As32(), here.As32())
			build.CMPL(here.As32(), there.As32())
			build.CMOVLHI(there.As32(), here.As32())
			build.MOVL(own.As32(), element(fans, count, 4, 0))
			build.INCQ(own)
			build.CMPL(here.As32(), operand.U8(4))
			build.SBBQ(operand.I8(-1), count)
		}
		build.DECQ(i)
		build.JG(operand.LabelRef(label))
	}
	sums, one := vec.Int("sums"), constant("one", operand.F64(1))
	build.JMP(operand.LabelRef("test"))

	build.Label("triangle")
	k := load32(element(fans, count, 4, 0))
	v := vertexOf(vertices, k)
	build.ANDL(operand.U8(3), k.As32())
	face, u := load32(element(v, k, 4, faceAt)), vertexOf(vertices, load32(element(v, k, 4, twinAt)))
	p := planeOf(planes, face, 0)
	o := avx2.Load(at(vertexOf(vertices, load32(p.Offset(cornerAt))), 0))
	// The two sides are reversed, which leaves their product as it is. Its last lane is 0.
	a, b := avx2.Op(build.VSUBPD, o, at(v, 0)), avx2.Op(build.VSUBPD, o, at(u, 0))
	area := avx2.Op(build.VSUBPD, avx2.Op(build.VMULPD, a, turned(b)), avx2.Op(build.VMULPD, b, turned(a)))
	other := avx2.New()
	build.VPERMPD(operand.U8(0b11_01_00_10), p, other)
	build.VMULPD(other, area, area)
	build.VPERM2F128(operand.U8(1), area, area, other)
	build.VADDPD(other, area, area)
	build.VPERMILPD(operand.U8(0b0101), area, other)
	build.VADDPD(other, area, area)
	build.VADDPD(a, b, a)
	build.VBLENDPD(operand.U8(8), one, a, a)
	build.SHLQ(operand.U8(5), face)
	build.VFMADD213PD(element(sums, face, 1, 0), area, a)
	build.VMOVUPD(a, element(sums, face, 1, 0))
	build.Label("test")
	build.DECQ(count)
	build.JGE(operand.LabelRef("triangle"))
	vec.Return()
}
