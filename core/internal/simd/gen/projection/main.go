// Command projection generates the matrix kernels of core/model/internal/projection.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"hyperlat/gen/vec"
)

// The shape of a tile, as in that package.
const rows, columns = 4, 24

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range vec.Sets {
		tile(set)
	}
	build.Generate()
}

// tile keeps three registers for each row, and so crosses the tile in one or two passes.
func tile(s vec.Set) {
	vec.Kernel("tile"+s.Name, "func(c *float64, cStride int, a *float64, aStride int, panel *float64, depth int)", "is a vector twin of tilePlain.")
	cStride, aStride := vec.Int("cStride"), vec.Int("aStride")
	build.SHLQ(operand.U8(3), cStride)
	build.SHLQ(operand.U8(3), aStride)
	for first := 0; first < columns; first += 3 * s.Lanes {
		c, a, panel, depth := vec.Int("c"), vec.Int("a"), vec.Int("panel"), vec.Int("depth")
		cRows, aRows := rowsOf(c, cStride), rowsOf(a, aStride)
		var sums [rows][3]reg.VecVirtual
		for i := range sums {
			for j := range sums[i] {
				sums[i][j] = s.Load(cRows[i].Offset(8*first + j*s.Bytes()))
			}
		}
		label := "from" + string(rune('A'+first))
		build.Label(label)
		var b [3]reg.VecVirtual
		for j := range b {
			b[j] = s.Load(operand.Mem{Base: panel, Disp: 8*first + j*s.Bytes()})
		}
		for i := range sums {
			factor := s.Broadcast(aRows[i])
			for j, sum := range sums[i] {
				build.VFMADD231PD(b[j], factor, sum)
			}
		}
		build.ADDQ(operand.U32(8*columns), panel)
		build.ADDQ(operand.U8(8), aRows[0].Base)
		build.ADDQ(operand.U8(8), aRows[2].Base)
		build.DECQ(depth)
		build.JNZ(operand.LabelRef(label))
		for i := range sums {
			for j, sum := range sums[i] {
				build.VMOVUPD(sum, cRows[i].Offset(8*first+j*s.Bytes()))
			}
		}
	}
	vec.Return()
}

// rowsOf addresses four rows by two registers.
func rowsOf(first, stride reg.GPVirtual) [rows]operand.Mem {
	third := build.GP64()
	build.LEAQ(operand.Mem{Base: first, Index: stride, Scale: 2}, third)
	return [rows]operand.Mem{{Base: first}, {Base: first, Index: stride, Scale: 1}, {Base: third}, {Base: third, Index: stride, Scale: 1}}
}
