package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The layout of a leaf of sites, and of the package's type gathering.
const (
	leafSize  = 16
	siteBytes = 40
	idAt      = 32

	lowerAt  = 0
	upperAt  = 24
	shiftAt  = 48
	marginAt = 72
	powerAt  = 80
)

func take() {
	vec.Kernel("takeAVX2", "func(leaf, search *float64, rough *float32, rowBytes int, exact *float64, ids *int32, n int) int",
		"is a vector twin of takePlain, for a full leaf.")
	leaf, g, mask := vec.Int("leaf"), vec.Int("search"), build.GP64()
	var lower, upper [3]reg.VecVirtual
	for a := range lower {
		lower[a], upper[a] = avx2.Broadcast(at(g, lowerAt+8*a)), avx2.Broadcast(at(g, upperAt+8*a))
	}
	margin, power := avx2.Broadcast(at(g, marginAt)), avx2.Broadcast(at(g, powerAt))
	build.XORL(mask.As32(), mask.As32())
	for first := 0; first < leafSize; first += 4 {
		var rows [4]operand.Mem
		for i := range rows {
			rows[i] = at(leaf, siteBytes*(first+i))
		}
		x := transposed(rows)
		for a := range lower {
			build.VSUBPD(avx2.Op(build.VMINPD, avx2.Op(build.VMAXPD, x[a], lower[a]), upper[a]), x[a], x[a])
			if a == 0 {
				build.VMULPD(x[0], x[0], x[0])
			} else {
				build.VFMADD231PD(x[a], x[a], x[0])
			}
		}
		reach, bits := avx2.Op(build.VADDPD, x[3], power), build.GP64()
		build.VSQRTPD(reach, reach)
		build.VADDPD(margin, reach, reach)
		build.VCMPPD(lessOrEqual, avx2.Op(build.VMULPD, reach, reach), x[0], x[0])
		build.VMOVMSKPD(x[0], bits.As32())
		build.SHLQ(operand.U8(first), bits)
		build.ORQ(bits, mask)
	}
	// The last lanes leave the weight as it is, and add the power to it.
	zero := avx2.New()
	build.VXORPD(zero, zero, zero)
	shift, corner := avx2.Load(at(g, shiftAt)), avx2.Load(at(g, lowerAt))
	build.VBLENDPD(operand.U8(8), zero, shift, shift)
	build.VBLENDPD(operand.U8(8), avx2.Op(build.VSUBPD, zero, power), corner, corner)
	rowBytes, exact, ids, n := vec.Int("rowBytes"), vec.Int("exact"), vec.Int("ids"), vec.Int("n")
	rows := [4]reg.GPVirtual{vec.Int("rough")}
	for a := 1; a < 4; a++ {
		rows[a] = copyOf(rows[a-1])
		build.ADDQ(rowBytes, rows[a])
	}
	build.TESTQ(mask, mask)
	build.JZ(operand.LabelRef("done"))

	build.Label("site")
	i, entry, single := build.GP64(), copyOf(n), build.XMM()
	build.TZCNTQ(mask, i)
	build.LEAQ(element(i, i, siteBytes/8-1, 0), i)
	site := avx2.Load(element(leaf, i, 8, 0))
	build.SHLQ(operand.U8(5), entry)
	build.VMOVUPD(avx2.Op(build.VADDPD, site, shift), element(exact, entry, 1, 0))
	build.MOVL(load32(element(leaf, i, 8, idAt)).As32(), element(ids, n, 4, 0))
	build.VCVTPD2PSY(avx2.Op(build.VSUBPD, site, corner), single)
	for a := range 3 {
		build.VEXTRACTPS(operand.U8(a), single, element(rows[a], n, 4, 0))
	}
	build.VPERMILPS(operand.U8(3), single, single)
	build.VSQRTSS(single, single, single)
	build.VMOVSS(single, element(rows[3], n, 4, 0))
	build.INCQ(n)
	build.LEAQ(at(mask, -1), i)
	build.ANDQ(i, mask)
	build.JNZ(operand.LabelRef("site"))
	build.Label("done")
	build.Store(n, build.ReturnIndex(0))
	vec.Return()
}
