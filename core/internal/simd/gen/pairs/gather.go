package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

func gather(s vec.Set, dim int, packing, lanes operand.Mem) {
	vec.Kernel(fmt.Sprintf("gather%d%s", dim, s.Name),
		"func(out *float64, axes *[3][]float64, from, end, room int, block *[9]float64) (kept, under, next int)",
		"is a vector twin of gatherPlain.")
	out, axes, j, end, room := vec.Int("out"), vec.Int("axes"), vec.Int("from"), vec.Int("end"), vec.Int("room")
	block := operand.Mem{Base: vec.Int("block")}
	var in [3]reg.GPVirtual
	var lower, upper [3]reg.VecVirtual
	for a := range dim {
		in[a] = build.GP64()
		build.MOVQ(operand.Mem{Base: axes, Disp: 24 * a}, in[a])
		lower[a], upper[a] = s.Broadcast(block.Offset(8*a)), s.Broadcast(block.Offset(24+8*a))
	}
	limit, below := s.Broadcast(block.Offset(48)), s.Broadcast(block.Offset(56))
	spread := func(n reg.GPVirtual) reg.VecVirtual {
		x, v := build.XMM(), s.New()
		build.VCVTSI2SDQ(n, limit.AsX(), x)
		build.VBROADCASTSD(x, v)
		return v
	}
	position, beyond := s.Op(build.VADDPD, spread(j), lanes), spread(end)
	table, kept, under := build.GP64(), build.GP64(), build.GP64()
	build.LEAQ(packing, table)
	build.XORQ(kept, kept)
	build.XORQ(under, under)

	build.Label("loop")
	var x [3]reg.VecVirtual
	var square reg.VecVirtual
	for a := range dim {
		x[a] = s.Load(operand.Mem{Base: in[a], Index: j, Scale: 8})
		gap := s.Op(build.VMAXPD, x[a], lower[a])
		build.VMINPD(upper[a], gap, gap)
		if build.VSUBPD(x[a], gap, gap); a == 0 {
			square = s.Op(build.VMULPD, gap, gap)
		} else {
			build.VFMADD231PD(gap, gap, square)
		}
	}
	// Lanes beyond the end belong to another column.
	valid, near := compare(s, less, position, beyond), compare(s, lessOrEqual, square, limit)
	build.ANDQ(valid.bits, near.bits)
	if s.Lanes == 8 {
		build.KANDB(valid.k, near.k, near.k)
	}
	passed := compare(s, less, x[dim-1], below)
	build.ANDQ(valid.bits, passed.bits)
	passed.count(under)
	pack := packer(s, near, table)
	for row, v := range []reg.VecVirtual{x[0], x[1], x[2], s.Load(position)} {
		if v != nil {
			pack(v)
			build.VMOVUPD(v, operand.Mem{Base: out, Index: kept, Scale: 8, Disp: row * tileRow})
		}
	}
	near.count(kept)
	build.VADDPD(s.Broadcast(lanes.Offset(8*s.Lanes)), position, position)
	build.ADDQ(operand.U8(s.Lanes), j)
	build.CMPQ(j, end)
	build.JGE(operand.LabelRef("finished"))
	height := build.XMM()
	build.VMOVSD(operand.Mem{Base: in[dim-1], Index: j, Scale: 8}, height)
	build.VUCOMISD(block.Offset(64), height)
	build.JA(operand.LabelRef("finished"))
	build.CMPQ(kept, room)
	build.JL(operand.LabelRef("loop"))
	build.MOVQ(j, end)

	build.Label("finished")
	for i, result := range []reg.GPVirtual{kept, under, end} {
		build.Store(result, build.ReturnIndex(i))
	}
	vec.Return()
}
