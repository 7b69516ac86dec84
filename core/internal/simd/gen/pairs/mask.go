package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The predicates of VCMPPD.
const (
	less        = operand.U8(0x11)
	lessOrEqual = operand.U8(0x12)
)

// mask marks some lanes: in the bits of a general register, and with AVX-512 in k too.
type mask struct {
	bits reg.GPVirtual
	k    reg.OpmaskVirtual
}

// compare marks the lanes in which the predicate holds between a and b.
func compare(s vec.Set, predicate operand.U8, a, b reg.VecVirtual) mask {
	m := mask{bits: build.GP64()}
	if s.Lanes == 8 {
		m.k = build.K()
		build.VCMPPD(predicate, b, a, m.k)
		build.KMOVB(m.k, m.bits.As32())
		return m
	}
	v := s.New()
	build.VCMPPD(predicate, b, a, v)
	build.VMOVMSKPD(v, m.bits.As32())
	return m
}

// packer returns a function that moves the marked lanes of a register to its front.
func packer(s vec.Set, m mask, table reg.GPVirtual) func(v reg.VecVirtual) {
	if s.Lanes == 8 {
		return func(v reg.VecVirtual) { build.VCOMPRESSPD_Z(v, m.k, v) }
	}
	build.SHLQ(operand.U8(5), m.bits)
	order := s.Load(operand.Mem{Base: table, Index: m.bits, Scale: 1})
	return func(v reg.VecVirtual) { build.VPERMPS(v, order, v) }
}

// count adds the number of marked lanes to total, and spoils the mask.
func (m mask) count(total reg.GPVirtual) {
	build.POPCNTQ(m.bits, m.bits)
	build.ADDQ(m.bits, total)
}
