// Command timing times the core without a front end, for the benchmarks:
//
//	timing INPUT ANSWER complex|real SIZE...
//	timing INPUT ANSWER k DIM SIDE REACH
//
// The files hold raw float64 values. For each number on its standard input it
// repeats the job for so many seconds, and prints the median time of a run.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fft"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// view reinterprets a slice's memory.
func view[To, From any](x []From) []To {
	var to To
	return unsafe.Slice((*To)(unsafe.Pointer(&x[0])), uintptr(len(x))*unsafe.Sizeof(x[0])/unsafe.Sizeof(to))
}

func main() {
	if len(os.Args) < 5 {
		log.Fatal("usage: timing INPUT ANSWER complex|real|k NUMBER...")
	}
	ctx, input := context.Background(), view[float64](must(os.ReadFile(os.Args[1])))
	var numbers []float64
	var shape []int
	for _, word := range os.Args[4:] {
		v := must(strconv.ParseFloat(word, 64))
		numbers, shape = append(numbers, v), append(shape, int(v))
	}
	var answer []float64
	var run func()
	reset := func() {}
	switch os.Args[3] {
	case "complex":
		plan := must(fft.New(shape...))
		answer = slices.Clone(input)
		reset = func() { copy(answer, input) }
		run = func() { check(plan.Forward(ctx, view[complex128](answer))) }
	case "real":
		plan := must(fft.NewReal(shape...))
		answer = make([]float64, 2*plan.SpectrumLen())
		run = func() { check(plan.Forward(ctx, view[complex128](answer), input)) }
	default:
		w := must(window.NewBox(make([]float64, shape[0]), slices.Repeat(numbers[1:2], shape[0])))
		p, r := must(pattern.New(input, w)), floats.Span(make([]float64, 151), 0, numbers[2])
		run = func() { answer = must(summary.K(ctx, p, summary.Options{R: r})).Value }
	}
	for turns := bufio.NewScanner(os.Stdin); turns.Scan(); {
		length := must(strconv.ParseFloat(turns.Text(), 64))
		var seconds []float64
		for begin := time.Now(); len(seconds) == 0 || time.Since(begin).Seconds() < length; {
			reset()
			start := time.Now()
			run()
			seconds = append(seconds, time.Since(start).Seconds())
		}
		slices.Sort(seconds)
		fmt.Println("seconds", seconds[len(seconds)/2])
	}
	check(os.WriteFile(os.Args[2], view[byte](answer), 0o644))
}
