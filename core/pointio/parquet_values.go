package pointio

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// logicalType returns what a column's stored values stand for, or nil.
func logicalType(leaf parquet.LeafColumn) any {
	if t := leaf.Node.Type().LogicalType(); t != nil {
		return t.Value
	}
	return nil
}

// load returns the first n values of a column. A null is NaN or empty. A list, or another type that is not read, has none.
func (f *parquetFile) load(leaf parquet.LeafColumn, n int) (cells, error) {
	if leaf.MaxRepetitionLevel > 0 {
		return cells{}, nil
	}
	signed := true
	switch t := logicalType(leaf).(type) {
	case *format.DecimalType:
		return f.numbers(leaf, n, func(v parquet.Value) float64 { return decimalValue(v, int(t.Scale)) })
	case *format.DateType:
		return f.dates(leaf, n, 24*time.Hour, false)
	case *format.TimestampType:
		return f.dates(leaf, n, tickOf(t.Unit), false)
	case *format.TimeType:
		return f.dates(leaf, n, tickOf(t.Unit), true)
	case *format.IntType:
		signed = t.IsSigned
	case *format.NullType:
		return cells{}, nil
	}
	switch leaf.Node.Type().Kind() {
	case parquet.FixedLenByteArray:
		if f.isHalf(leaf) {
			return f.numbers(leaf, n, halfValue)
		}
		return cells{}, nil
	case parquet.ByteArray:
		return f.words(leaf, n)
	case parquet.Int96:
		return f.dates(leaf, n, time.Nanosecond, false)
	case parquet.Double:
		return f.numbers(leaf, n, parquet.Value.Double)
	case parquet.Float:
		return f.numbers(leaf, n, func(v parquet.Value) float64 { return float64(v.Float()) })
	}
	return f.wholeNumbers(leaf, n, signed)
}

// each calls visit on the first n values of a column.
func (f *parquetFile) each(leaf parquet.LeafColumn, n int, visit func(i int, v parquet.Value)) error {
	found, size, ofText := 0, 0.0, leaf.Node.Type().Kind() == parquet.ByteArray
	take := func(v parquet.Value) error {
		visit(found, v)
		if ofText {
			size += float64(len(v.ByteArray()))
		}
		found++
		switch {
		case found == n:
			return io.EOF
		case found%1024 == 0:
			return fault.First(f.ctx.Err(), memory.Check(2*size, "a column of text"))
		}
		return nil
	}
	return guarded(func() error {
		for group := f.first; group < len(f.RowGroups()) && found < n; group++ {
			if err := f.eachValue(group, leaf, take); err != nil && err != io.EOF {
				return err
			}
		}
		if found < n {
			return errors.New("a column has fewer values than the table has rows")
		}
		return nil
	})
}

func (f *parquetFile) words(leaf parquet.LeafColumn, n int) (cells, error) {
	words := make([]string, n)
	return cells{words: words}, f.each(leaf, n, func(i int, v parquet.Value) { words[i] = string(v.ByteArray()) })
}

func (f *parquetFile) numbers(leaf parquet.LeafColumn, n int, number func(parquet.Value) float64) (cells, error) {
	numbers := make([]float64, n)
	return cells{numbers: numbers}, f.each(leaf, n, func(i int, v parquet.Value) {
		if numbers[i] = math.NaN(); !v.IsNull() {
			numbers[i] = number(v)
		}
	})
}

// wholeNumbers loads numbers that keep all their digits as labels.
func (f *parquetFile) wholeNumbers(leaf parquet.LeafColumn, n int, signed bool) (cells, error) {
	numbers, exact := make([]float64, n), make([]uint64, n)
	spell := func(dst []byte, i int) []byte {
		if math.IsNaN(numbers[i]) {
			return dst
		}
		return appendWhole(dst, exact[i], signed)
	}
	return cells{numbers: numbers, spell: spell}, f.each(leaf, n, func(i int, v parquet.Value) {
		switch {
		case v.IsNull():
			numbers[i] = math.NaN()
		case signed:
			whole := wholeValue(v)
			numbers[i], exact[i] = float64(whole), uint64(whole)
		case v.Kind() == parquet.Int32:
			numbers[i], exact[i] = float64(v.Uint32()), uint64(v.Uint32())
		default:
			numbers[i], exact[i] = float64(v.Uint64()), v.Uint64()
		}
	})
}

// dates loads times that are counted in ticks. They count from 1970, or if ofDay from midnight.
func (f *parquetFile) dates(leaf parquet.LeafColumn, n int, tick time.Duration, ofDay bool) (cells, error) {
	const null = math.MinInt64
	counts := make([]int64, n)
	spell := func(dst []byte, i int) []byte {
		switch {
		case counts[i] == null:
			return dst
		case ofDay:
			return time.Unix(0, counts[i]*int64(tick)).UTC().AppendFormat(dst, time.TimeOnly+".999999999")
		}
		return appendDate(dst, counts[i], tick)
	}
	return cells{spell: spell, opaque: true}, f.each(leaf, n, func(i int, v parquet.Value) {
		if counts[i] = null; !v.IsNull() {
			counts[i] = wholeValue(v)
		}
	})
}

func tickOf(unit format.TimeUnit) time.Duration {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

// wholeValue returns a signed integer, or for Spark's timestamps of 96 bits the nanoseconds since 1970.
func wholeValue(v parquet.Value) int64 {
	switch v.Kind() {
	case parquet.Int32:
		return int64(v.Int32())
	case parquet.Int96:
		const julian1970 = 2440588
		raw := v.ByteArray()
		return int64(binary.LittleEndian.Uint64(raw)) + (int64(binary.LittleEndian.Uint32(raw[8:]))-julian1970)*int64(24*time.Hour)
	}
	return v.Int64()
}

// isHalf reports whether a column holds floats of 16 bits. The decoder's own schema drops that type.
func (f *parquetFile) isHalf(leaf parquet.LeafColumn) bool {
	index := 0
	for _, element := range f.Metadata().Schema[1:] {
		if !element.Type.Valid || element.NumChildren.V > 0 {
			continue
		}
		if index == leaf.ColumnIndex {
			_, half := element.LogicalType.Value.(*format.Float16Type)
			return half && element.TypeLength.V == 2
		}
		index++
	}
	return false
}

// halfValue returns a float of 16 bits: a sign, 5 of exponent and 10 of fraction.
func halfValue(v parquet.Value) float64 {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// decimalValue returns a whole number over 10 to the scale, correctly rounded.
func decimalValue(v parquet.Value, scale int) float64 {
	const longest = 64 // bytes; Arrow's widest decimals have 32
	whole := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		whole.SetInt64(wholeValue(v))
	} else if raw := v.ByteArray(); len(raw) > longest {
		return math.NaN()
	} else if whole.SetBytes(raw); len(raw) > 0 && raw[0] >= 0x80 { // two's complement
		whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	number, _ := strconv.ParseFloat(whole.String()+"e"+strconv.Itoa(-scale), 64) // infinite if it is too large
	return number
}
