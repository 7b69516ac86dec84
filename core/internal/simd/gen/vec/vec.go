// Package vec lets one generator write a kernel for both AVX2 and AVX-512.
package vec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Set is an instruction set.
type Set struct {
	// Name ends the names of its kernels.
	Name string
	// Lanes is the number of float64 values in a register.
	Lanes int
}

// Sets lists the instruction sets that have kernels.
var Sets = []Set{{"AVX2", 4}, {"AVX512", 8}}

// Bytes returns the size of a register.
func (s Set) Bytes() int { return 8 * s.Lanes }

// New returns a fresh register.
func (s Set) New() reg.VecVirtual {
	if s.Lanes == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

// Load reads a register from memory.
func (s Set) Load(from operand.Op) reg.VecVirtual {
	v := s.New()
	build.VMOVUPD(from, v)
	return v
}

// Broadcast fills a register with one float64 from memory.
func (s Set) Broadcast(from operand.Mem) reg.VecVirtual {
	v := s.New()
	build.VBROADCASTSD(from, v)
	return v
}

// BroadcastParam fills a register with a float64 argument.
func (s Set) BroadcastParam(name string) reg.VecVirtual {
	param, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return s.Broadcast(param.Addr)
}

// Op returns a fresh register holding a ∘ b, for an instruction such as VSUBPD.
func (s Set) Op(instruction func(...operand.Op), a reg.VecVirtual, b operand.Op) reg.VecVirtual {
	v := s.New()
	instruction(b, a, v)
	return v
}

// Reduce combines the lanes of v by an instruction such as VMINPD, into the first lane of the result. It spoils v.
func (s Set) Reduce(instruction func(...operand.Op), v reg.VecVirtual) reg.Register {
	upper := build.YMM()
	if s.Lanes == 8 {
		build.VEXTRACTF64X4(operand.U8(1), v, upper)
		instruction(upper, v.AsY(), v.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), v.AsY(), upper.AsX())
	instruction(upper.AsX(), v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), upper.AsX())
	instruction(upper.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

// Int loads an integer or pointer argument.
func Int(name string) reg.GPVirtual {
	r := build.GP64()
	build.Load(build.Param(name), r)
	return r
}

// Kernel starts a function that keeps none of its pointers.
func Kernel(name, signature, doc string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
	build.Doc(name + " " + doc)
}

// Return ends a kernel.
func Return() {
	build.VZEROUPPER()
	build.RET()
}
