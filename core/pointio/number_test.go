package pointio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbersAreRoundedAsByStrconv(t *testing.T) {
	check := func(text string) {
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := (notation{mark: '.'}).parse(text); !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s gave %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"-0", "0.000", "9007199254740993", "9007199254740995", "4503599627370497.5", "18446744073709551616.5", "00.00000000000000000000001", "1e23", "5e-324"} {
		check(text)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		v := random.NormFloat64() * math.Pow10(random.IntN(70)-35)
		check(strconv.FormatFloat(v, "efg"[random.IntN(3)], random.IntN(23)-1, 64))
		check(fmt.Sprintf("%de%d", random.Uint64()>>random.IntN(64), random.IntN(60)-30))
		check(fmt.Sprintf("%d.5", 1<<52+random.Int64N(1<<52))) // a tie
	}
}

func TestShortNumbersAreRoundedAsByStrconv(t *testing.T) {
	random, taken := rand.New(rand.NewPCG(3, 4)), 0
	for range 100000 {
		text := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(14)-4), "fffe"[random.IntN(4)], random.IntN(10), 64)
		var padded [32]byte
		copy(padded[:], text+",12345678901234567890")
		got, used := notation{mark: '.'}.scanShort(&padded)
		if used < 0 {
			continue
		}
		if want, _ := strconv.ParseFloat(text, 64); used != len(text) || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s gave %v from %d bytes", text, got, used)
		}
		taken++
	}
	if taken < 40000 {
		t.Errorf("only %d numbers took the short path", taken)
	}
}
