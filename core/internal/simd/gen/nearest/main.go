// Command nearest generates the search kernels of core/internal/nearest.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The offsets of the fields of the package's type probe, and its size.
const (
	ownField, cellField, squareField = 24, 32, 40
	probeBytes                       = 48
)

// The predicates of VCMPPD.
const equal, unequal = operand.U8(0), operand.U8(4)

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range vec.Sets {
		around(set)
	}
	build.Generate()
}

func around(s vec.Set) {
	vec.Kernel("around"+s.Name, "func(probes *float64, n int, columns *[4][]float64, starts *int32, rows []int)",
		"is a vector twin of aroundPlain.")
	probe, n, table, starts := operand.Mem{Base: vec.Int("probes")}, vec.Int("n"), vec.Int("columns"), vec.Int("starts")
	var columns [4]reg.GPVirtual
	for a := range columns {
		columns[a] = build.GP64()
		build.MOVQ(operand.Mem{Base: table, Disp: 24 * a}, columns[a])
	}
	rows := build.Load(build.Param("rows").Base(), build.GP64())

	build.Label("probe")
	var x [3]reg.VecVirtual
	for a := range x {
		x[a] = s.Broadcast(probe.Offset(8 * a))
	}
	own, best := s.Broadcast(probe.Offset(ownField)), s.Broadcast(probe.Offset(squareField))
	cell, left := build.GP64(), build.Load(build.Param("rows").Len(), build.GP64())
	build.MOVQ(probe.Offset(cellField), cell)
	build.LEAQ(operand.Mem{Base: starts, Index: cell, Scale: 4}, cell)

	build.Label("row")
	at, end := build.GP64(), build.GP64()
	build.MOVQ(operand.Mem{Base: rows, Index: left, Scale: 8, Disp: -8}, end)
	build.MOVL(operand.Mem{Base: cell, Index: end, Scale: 4}, at.As32())
	build.MOVL(operand.Mem{Base: cell, Index: end, Scale: 4, Disp: 12}, end.As32())

	// A step takes eight points at either level, so that one is nearly always enough.
	build.Label("step")
	for offset := 0; offset < 64; offset += s.Bytes() {
		column := func(a int) operand.Mem { return operand.Mem{Base: columns[a], Index: at, Scale: 8, Disp: offset} }
		var square reg.VecVirtual
		for a := range x {
			delta := s.Op(build.VSUBPD, x[a], column(a))
			// Products are not fused, so that they round as those of the plain search do.
			build.VMULPD(delta, delta, delta)
			if a > 0 {
				build.VADDPD(square, delta, delta)
			}
			square = delta
		}
		if s.Lanes == 8 {
			other := build.K()
			build.VCMPPD(unequal, column(3), own, other)
			build.VMINPD(best, square, other, best)
		} else {
			itself := s.New()
			build.VCMPPD(equal, column(3), own, itself)
			build.VORPD(itself, square, square)
			build.VMINPD(best, square, best) // In this order, a NaN is passed over.
		}
	}
	build.ADDQ(operand.U8(8), at)
	build.CMPQ(at, end)
	build.JL(operand.LabelRef("step"))
	build.DECQ(left)
	build.JG(operand.LabelRef("row"))

	least := s.Reduce(build.VMINPD, best)
	build.VMOVSD(least, probe.Offset(squareField))
	build.ADDQ(operand.U8(probeBytes), probe.Base)
	build.DECQ(n)
	build.JG(operand.LabelRef("probe"))
	vec.Return()
}
