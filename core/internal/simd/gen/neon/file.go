package main

import (
	"fmt"
	"strings"
)

// file collects the assembly, its declarations, and the statements that register it.
type file struct{ text, stubs, table strings.Builder }

// v is a vector register, which holds two float64.
type v int

func (r v) String() string { return fmt.Sprintf("V%d", int(r)) }

// instruction is one that Go's assembler lacks, by its encoding for two float64.
type instruction struct {
	name string
	bits uint32
}

// From the Arm Architecture Reference Manual, "Advanced SIMD three same" and "two-register miscellaneous".
var (
	fadd   = instruction{"fadd", 0x4e60d400}
	fsub   = instruction{"fsub", 0x4ee0d400}
	fmul   = instruction{"fmul", 0x6e60dc00}
	fdiv   = instruction{"fdiv", 0x6e60fc00}
	fabd   = instruction{"fabd", 0x6ee0d400} // |a − b|
	fmax   = instruction{"fmax", 0x4e60f400}
	fmin   = instruction{"fmin", 0x4ee0f400}
	fmla   = instruction{"fmla", 0x4e60cc00} // adds a·b
	fmls   = instruction{"fmls", 0x4ee0cc00} // subtracts a·b
	fcmeq  = instruction{"fcmeq", 0x4e60e400}
	fcmge  = instruction{"fcmge", 0x6e60e400}
	fcmgt  = instruction{"fcmgt", 0x6ee0e400}
	faddp  = instruction{"faddp", 0x6e60d400} // the sum of a's lanes, and of b's
	orn    = instruction{"orn", 0x4ee01c00}   // a or not b
	fsqrt  = instruction{"fsqrt", 0x6ee1f800}
	frintm = instruction{"frintm", 0x4e619800} // floor
	fcvtzs = instruction{"fcvtzs", 0x4ee1b800} // truncates to int64
)

// op writes dst = i(a) or dst = i(a, b).
func (f *file) op(i instruction, dst, a v, b ...v) {
	bits, text := i.bits|uint32(a)<<5|uint32(dst), fmt.Sprintf("%s %v, %v", i.name, dst, a)
	for _, second := range b {
		bits, text = bits|uint32(second)<<16, fmt.Sprintf("%s, %v", text, second)
	}
	f.do("WORD $%#08x // %s", bits, text)
}

// do writes an instruction that the assembler knows.
func (f *file) do(format string, args ...any) { fmt.Fprintf(&f.text, "\t"+format+"\n", args...) }

func (f *file) label(name string) { fmt.Fprintf(&f.text, "\n%s:\n", name) }

// kernel starts a function and stores it in the package's table, at entry. Its
// arguments and results, in the order of words, are eight bytes each. The first
// integers of them are loaded into R0, R1 and so on.
func (f *file) kernel(name, entry, signature, twin string, integers int, words ...string) {
	fmt.Fprintf(&f.table, "k.%s = %s\n", entry, name)
	fmt.Fprintf(&f.stubs, "\n// %s is a vector twin of %s.\n//\n//go:noescape\nfunc %[1]s%[3]s\n", name, twin, signature)
	fmt.Fprintf(&f.text, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, 8*len(words))
	for i, word := range words[:integers] {
		f.do("MOVD %s+%d(FP), R%d", word, 8*i, i)
	}
}

// load fills count registers, from first on, from consecutive memory.
func (f *file) load(first v, count int, base string, offset int) {
	for i := 0; i < count; i += 2 {
		at, r := fmt.Sprintf("%d(%s)", offset+16*i, base), int(first)+i
		if i+1 < count {
			f.do("FLDPQ %s, (F%d, F%d)", at, r, r+1)
		} else {
			f.do("FMOVQ %s, F%d", at, r)
		}
	}
}

// store is the reverse of load.
func (f *file) store(first v, count int, base string, offset int) {
	for i := 0; i < count; i += 2 {
		at, r := fmt.Sprintf("%d(%s)", offset+16*i, base), int(first)+i
		if i+1 < count {
			f.do("FSTPQ (F%d, F%d), %s", r, r+1, at)
		} else {
			f.do("FMOVQ F%d, %s", r, at)
		}
	}
}

// broadcast fills both lanes from an address.
func (f *file) broadcast(dst v, address string) {
	f.do("FMOVD %s, F%d", address, int(dst))
	f.do("VDUP %v.D[0], %[1]v.D2", dst)
}

func (f *file) zero(first v, count int) {
	for r := first; r < first+v(count); r++ {
		f.do("VEOR %v.B16, %[1]v.B16, %[1]v.B16", r)
	}
}

func (f *file) and(dst, a, b v) { f.do("VAND %v.B16, %v.B16, %v.B16", a, b, dst) }

func (f *file) copy(dst, from v) { f.do("VMOV %v.B16, %v.B16", from, dst) }

// data writes a table of 64-bit words.
func (f *file) data(name string, words []uint64) {
	f.text.WriteString("\n")
	for i, word := range words {
		fmt.Fprintf(&f.text, "DATA %s<>+%d(SB)/8, $%#016x\n", name, 8*i, word)
	}
	fmt.Fprintf(&f.text, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 8*len(words))
}
