package main

import (
	"fmt"
	"math"
	"math/bits"
)

// The row lengths, in bytes, of the package's types tile and hits.
const (
	tileRow = 8 * (1024 + 24)
	hitsRow = 8 * (2048 + 24)
)

// These kernels take four candidates a step, in two neighbouring registers.
const halves v = 2

// What moves the chosen lanes to the front: the weights of the lanes' bits, and two shuffles.
const laneBits, shuffle v = 31, 29

// entryBytes is the size of an entry of the table packing: the shuffles, the bytes kept, and padding.
const entryBytes = 64

func pairs(f *file) {
	var table []uint64
	for mask := range 16 {
		entry := make([]uint64, 0, entryBytes/8)
		for lane := range uint64(4) {
			if mask>>lane&1 == 1 {
				entry = append(entry, 0x0706050403020100+lane*0x0808080808080808)
			}
		}
		entry = entry[:cap(entry)]
		entry[4] = uint64(8 * bits.OnesCount(uint(mask)))
		table = append(table, entry...)
	}
	f.data("packing", table)
	f.data("laneBits", []uint64{2*entryBytes<<32 | entryBytes, 8*entryBytes<<32 | 4*entryBytes})
	f.data("lanes", []uint64{0, math.Float64bits(1), math.Float64bits(2), math.Float64bits(3), math.Float64bits(4)})
	for dim := 1; dim <= 3; dim++ {
		gatherColumn(f, dim)
		for mode, payload := range []string{"Bare", "Overlap", "Label"} {
			scan(f, dim, mode, payload)
		}
	}
	bin(f, "count", "uint64")
	bin(f, "weigh", "float64")
}

func startPacking(f *file) {
	f.do("MOVD $laneBits<>(SB), R20")
	f.load(laneBits, 1, "R20", 0)
	f.do("MOVD $packing<>(SB), R20")
}

// pack stores those lanes of each row's registers that the masks choose at the row's
// pointer, and moves it past them. It spoils the masks, and leaves the bytes kept in R22.
func pack(f *file, masks v, rows []v, pointers []string) {
	f.do("VUZP1 %v.S4, %v.S4, %[2]v.S4", masks+1, masks)
	f.and(masks, masks, laneBits)
	f.do("VADDV %v.S4, %[1]v", masks)
	f.do("VMOV %v.S[0], R21", masks)
	f.do("ADD R20, R21")
	f.load(shuffle, 2, "R21", 0)
	f.do("MOVD 32(R21), R22")
	for i, row := range rows {
		for h := range halves {
			f.do("VTBL %v.B16, [%v.B16, %v.B16], %v.B16", shuffle+h, row, row+1, masks+h)
		}
		f.do("VST1.P [%v.D2, %v.D2], (%s)(R22)", masks, masks+1, pointers[i])
	}
}

// square adds the square of delta to the sum, which the first axis starts.
func square(f *file, axis int, sum, delta v) {
	if axis == 0 {
		f.op(fmul, sum, delta, delta)
	} else {
		f.op(fmla, sum, delta, delta)
	}
}

func scan(f *file, dim, mode int, payload string) {
	f.kernel(fmt.Sprintf("scan%d%sNEON", dim, payload), fmt.Sprintf("scan[%d][%d]", dim-1, mode),
		"(out, in *float64, n int, probe *[10]float64) int", "scanPlain", 4, "out", "in", "n", "probe", "ret")
	const squares, extra, delta, factor, masks, centre, limit, side, slope v = 0, 2, 4, 6, 8, 10, 13, 14, 17
	for i := range 10 { // The probe's fields are in the order of these registers.
		f.broadcast(centre+v(i), fmt.Sprintf("%d(R3)", 8*i))
	}
	for row := range 4 {
		f.do("ADD $%d, R1, R%d", row*tileRow, 4+row)
	}
	f.do("MOVD R0, R8")
	f.do("ADD $%d, R0, R9", hitsRow)
	startPacking(f)

	f.label("loop")
	for a := range v(dim) {
		f.do("VLD1.P 32(R%d), [%v.D2, %v.D2]", 4+int(a), delta, delta+1)
		for h := range halves {
			f.op(fabd, delta+h, delta+h, centre+a)
			square(f, int(a), squares+h, delta+h)
			switch {
			case payload != "Overlap":
			case a == 0:
				f.copy(extra+h, side)
				f.op(fmls, extra+h, delta+h, slope)
			default:
				f.copy(factor+h, side+a)
				f.op(fmls, factor+h, delta+h, slope+a)
				f.op(fmul, extra+h, extra+h, factor+h)
			}
		}
	}
	if payload == "Label" {
		f.do("VLD1.P 32(R7), [%v.D2, %v.D2]", extra, extra+1)
	}
	for h := range halves {
		f.op(fcmge, masks+h, limit, squares+h)
	}
	rows := []v{squares, extra}
	if payload == "Bare" {
		rows = rows[:1]
	}
	pack(f, masks, rows, []string{"R8", "R9"})
	f.do("SUBS $4, R2")
	f.do("BGT loop")
	f.do("SUB R0, R8")
	f.do("LSR $3, R8")
	f.do("MOVD R8, ret+32(FP)")
	f.do("RET")
}

func gatherColumn(f *file, dim int) {
	f.kernel(fmt.Sprintf("gather%dNEON", dim), fmt.Sprintf("gather[%d]", dim-1),
		"(out *float64, axes *[3][]float64, from, end, room int, block *[9]float64) (kept, under, next int)", "gatherPlain",
		6, "out", "axes", "from", "end", "room", "block", "kept", "under", "next")
	const x, position, squares, masks, gap, valid, under, step, beyond v = 0, 6, 8, 10, 12, 13, 14, 15, 16
	const lower, upper, limit, below, above v = 17, 20, 23, 24, 25
	for i := range 9 { // The block's fields are in the order of these registers.
		f.broadcast(lower+v(i), fmt.Sprintf("%d(R5)", 8*i))
	}
	rows, pointers := []v{position}, []string{"R9"}
	f.do("ADD $%d, R0, R9", 3*tileRow)
	for a := range dim {
		f.do("MOVD %d(R1), R%d", 24*a, 6+a)
		f.do("ADD R2<<3, R%d", 6+a)
		f.do("ADD $%d, R0, R%d", a*tileRow, 10+a)
		rows, pointers = append(rows, x+v(2*a)), append(pointers, fmt.Sprintf("R%d", 10+a))
	}
	f.do("MOVD $lanes<>(SB), R20")
	f.load(position, 2, "R20", 0)
	f.broadcast(step, "32(R20)")
	for r, number := range []v{gap, beyond} {
		f.do("SCVTFD R%d, F%d", 2+r, int(number))
		f.do("VDUP %v.D[0], %[1]v.D2", number)
	}
	for h := range halves {
		f.op(fadd, position+h, position+h, gap)
	}
	f.do("ADD R4<<3, R0, R4") // The end of the room.
	f.zero(under, 1)
	startPacking(f)

	f.label("loop")
	for a := range v(dim) {
		f.do("VLD1.P 32(R%d), [%v.D2, %v.D2]", 6+int(a), x+2*a, x+2*a+1)
		for h := range halves {
			f.op(fmax, gap, x+2*a+h, lower+a)
			f.op(fmin, gap, gap, upper+a)
			f.op(fsub, gap, gap, x+2*a+h)
			square(f, int(a), squares+h, gap)
		}
	}
	for h := range halves {
		f.op(fcmgt, valid, beyond, position+h) // Lanes beyond the end belong to another column.
		f.op(fcmge, masks+h, limit, squares+h)
		f.and(masks+h, masks+h, valid)
		f.op(fcmgt, gap, below, x+v(2*dim-2)+h)
		f.and(gap, gap, valid)
		f.do("VSUB %v.D2, %v.D2, %[2]v.D2", gap, under) // True is −1.
	}
	pack(f, masks, rows, pointers)
	for h := range halves {
		f.op(fadd, position+h, position+h, step)
	}
	f.do("ADD $4, R2")
	f.do("CMP R3, R2")
	f.do("BGE finished")
	f.do("FMOVD (R%d), F%d", 5+dim, int(gap))
	f.do("FCMPD F%d, F%d", int(above), int(gap))
	f.do("BGT finished")
	f.do("CMP R4, R10")
	f.do("BLO loop")
	f.do("MOVD R2, R3")

	f.label("finished")
	f.do("SUB R0, R10")
	f.do("LSR $3, R10")
	f.do("MOVD R10, kept+48(FP)")
	f.do("VADDP %v.D2, %[1]v.D2, %[1]v.D2", under)
	f.do("FMOVD F%d, under+56(FP)", int(under))
	f.do("MOVD R3, next+64(FP)")
	f.do("RET")
}

func bin(f *file, name, sum string) {
	f.kernel(name+"NEON", name, fmt.Sprintf("(sums *%s, in *float64, n int, scale, shift, last float64)", sum),
		"histogram.addPlain, for even bins", 3, "sums", "in", "n", "scale", "shift", "last")
	const roots, position, weights, total, weight, scale, shift, last, zero, one v = 0, 2, 4, 6, 7, 8, 9, 10, 11, 12
	for i, argument := range []string{"scale", "shift", "last"} {
		f.broadcast(scale+v(i), fmt.Sprintf("%s+%d(FP)", argument, 24+8*i))
	}
	f.zero(zero, 1)
	f.broadcast(one, "$(1.0)")
	f.do("ADD $%d, R1, R3", hitsRow)

	f.label("loop")
	f.do("VLD1.P 32(R1), [%v.D2, %v.D2]", roots, roots+1)
	if name == "weigh" {
		f.do("VLD1.P 32(R3), [%v.D2, %v.D2]", weights, weights+1)
	}
	for h := range halves {
		f.op(fsqrt, roots+h, roots+h)
		f.copy(position+h, shift)
		f.op(fmla, position+h, roots+h, scale)
		f.op(fmin, position+h, position+h, last)
		f.op(fmax, position+h, position+h, zero)
		f.op(fcvtzs, position+h, position+h)
		if name == "weigh" {
			f.op(fdiv, weights+h, one, weights+h)
		}
		for lane := range 2 {
			f.do("VMOV %v.D[%d], R4", position+h, lane)
			if name == "weigh" {
				f.do("VMOV %v.D[%d], %v", weights+h, lane, weight)
				f.do("FMOVD (R0)(R4<<3), F%d", int(total))
				f.do("FADDD F%d, F%d", int(weight), int(total))
				f.do("FMOVD F%d, (R0)(R4<<3)", int(total))
			} else {
				f.do("MOVD (R0)(R4<<3), R5")
				f.do("ADD $1, R5")
				f.do("MOVD R5, (R0)(R4<<3)")
			}
		}
	}
	f.do("SUBS $4, R2")
	f.do("BGT loop")
	f.do("RET")
}
