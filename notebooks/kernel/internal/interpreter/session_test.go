package interpreter

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

// recorder collects a session's output.
type recorder struct {
	mu   sync.Mutex
	text strings.Builder
	// onOutput, if set, is called after text or progress has arrived.
	onOutput func()
}

func (r *recorder) Write(text []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.onOutput != nil {
		defer r.onOutput()
	}
	return r.text.Write(text)
}

func start(t *testing.T) (*Session, *recorder) {
	t.Helper()
	r := &recorder{}
	s, err := New(context.Background(), engine.Output{
		Stdout: r, Stderr: r,
		Display:  func(b display.Bundle) { fmt.Fprint(r, "display ", b[display.Plain], "\n") },
		Progress: func(string, int, int) { fmt.Fprint(r) },
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, failure := s.Run("setup", `import ("context"; "errors"; "fmt"; "math"; "os"; "sort"; "strconv"; "sync"; "time"
		"hyperlat/core/envelope"; "hyperlat/core/figure"; "hyperlat/core/model"; "hyperlat/core/window")`); failure != nil {
		t.Fatal(failure)
	}
	return s, r
}

// transcript runs cells, which "---" separates, and returns all that they show.
func transcript(s *Session, r *recorder, cells string) string {
	for i, code := range strings.Split(cells, "---") {
		result, failure := s.Run(fmt.Sprint("cell ", i+1), code)
		r.mu.Lock()
		if failure != nil {
			fmt.Fprintf(&r.text, "%s: %s\n", failure.Name, failure.Message)
		} else if result != nil {
			fmt.Fprintln(&r.text, result[display.Plain])
		}
		r.mu.Unlock()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.text.Reset()
	return strings.ReplaceAll(strings.TrimSpace(r.text.String()), "\n", "|")
}

// Where the cells are also a Go program, the expected text is what Go prints.
func TestCells(t *testing.T) {
	for _, c := range []struct{ name, cells, want string }{
		{"mixed", "x := 2\nimport \"strings\"\nfunc twice(s string) string { return strings.Repeat(s, x) }\nvar y = twice(`a`)\ny", "aa"},
		{"again", "import \"math\"\nconst c = 1; type T struct{ A int }; v := T{c}; v---import \"math\"\nconst c = 2; type T struct{ B int }; v := T{c}; v", "{A:1}|{B:2}"},
		{"old value", "x := 1---x := x + 1; x---var x = x * 1.0; x---x := fmt.Sprint(x, `!`); x", "2|2|2!"},
		{"failed definition", "x := 1---x := nothing---x", "compile error: undefined: nothing|1"},
		{"function sees new value", "n := 1; func f() int { return n }; g := func() int { return n }---n := 2; f() + g()", "4"},
		{"stale function", "func f() int { return 1 }; func g() int { return f() }---func f() int { return 2 }", "note: g keeps using the earlier f until its own cell is run again"},
		{"new method", "type T int; func (T) F() int { return 1 }---type T int; func (T) F() int { return 2 }; T(0).F()", "2"},
		{"method alone", "type T int---func (T) F() int { return 1 }---func (T) F() int { return 2 }---T(0).F()", "compile error: the method T.F exists; to change it, declare the type T again with it|1"},
		{"own type", "type C float64; func (C) String() string { return `warm` }; x := 1.5---x := C(2); x---x := 2.5; x", "warm|2.5"},
		{"recursive type", "type L struct{ next *L; v int }; l := &L{&L{nil, 2}, 1}; l.next.v", "2"},
		{"interface", "type I interface{ F() int }; type T struct{}; func (T) F() int { return 3 }; var i I = T{}; i.F()", "3"},
		{"scopes", "i := 7; for i := 0; i < 3; i++ {}; if i := 1; i > 0 {}; i", "7"},
		{"range", "s := 0; for i := range 4 { s += i }; for _, v := range []int{10} { s += v }; s", "16"},
		{"labels", "n := 0\nouter: for { for { n++; if n > 2 { break outer }; continue outer } }\nn", "3"},
		{"values", "math.Modf(1.5)---strconv.Atoi(`12`)---float64(3)/2---len(`ab`)---[]byte(`a`)---time.Duration(5)---math.Pi > 3---1;", "1 0.5|12|1.5|2|[97]|5ns|true"},
		{"no value", "func f() {}; f()---sort.Ints(nil)---m := map[int]int{1: 2}; delete(m, 1)---v, ok := m[1]; ok---var wg sync.WaitGroup; wg.Wait()---func() { println(1) }()", "false|1"},
		{"printing", "fmt.Println(`a`)---fmt.Fprintln(os.Stderr, `b`)---Display(1, `c`)", "a|b|display 1|display c"},
		{"trailing error", "strconv.Atoi(`x`)---errors.New(`e`)---err := errors.New(`kept`)", `error: strconv.Atoi: parsing "x": invalid syntax|error: e`},
		{"unread error", "func f() (int, error) { return 0, errors.New(`e`) }---n, err := f(); n, err = 1, nil; n---n, err := f(); err != nil---n, _ := f(); n---f(); 1", "error: e|true|0|error: e"},
		{"defer", "x := 1; defer fmt.Println(x); x = 2; fmt.Println(x)---3", "2|1|3"},
		{"program", "package main\nimport \"fmt\"\nfunc main() { fmt.Println(`once`) }---1", "once|1"},
		{"panic", "x := 1; panic(`p`)---[]int{}[x]---os.Exit(1)---x", "panic: p|panic: reflect: slice index out of range|panic: os.Exit(1)|1"},
		{"recover", "func f() (r any) { defer func() { r = recover() }(); func() { panic(`p`) }(); return }; fmt.Println(f())", "p"},
		{"goroutines", "c := make(chan float64); func f(x, y float64) { c <- x * y }; for i := 1.0; i < 4; i++ { go f(i, 2) }; <-c + <-c + <-c", "12"},
		{"WaitGroup.Go", "var wg sync.WaitGroup; wg.Go(func() { panic(`p`) }); wg.Wait()", "panic in a goroutine: p"},
		{"recursion", "func f(n int) int { return f(n+1) + 1 }; f(0)---func g(n int) int { if n == 0 { return 0 }; return g(n-1) + 1 }; g(10000)", "error: stack overflow: the recursion is too deep|10000"},
		{"named result", "func f(x float64) (r float64) { r += x; return }; func g() (s float64) { for i := 0; i < 3; i++ { s = f(1) }; return }; g()", "1"},
		{"tuple of calls", "lo, hi := 5.0, 2.0; lo, hi = math.Min(lo, hi), math.Max(lo, hi); fmt.Println(lo, hi)", "2 5"},
		{"tuples in a function", `func id(x int) int { return x }; type P struct{ X int }
			func f() { a, b := 1, 2; a, b = id(b), a; s := []int{3, 4}; s[0], s[1] = id(s[1]), id(s[0]); p, q := P{5}, P{6}; p, q = P{q.X}, P{p.X}
			var e error; for i, j := 0, 1; i < 3; i, j = id(j), id(i+j) { a, e = id(a+i), nil }; fmt.Println(a, b, s, p, q, e) }; f()`, "6 1 [4 3] {6} {5} <nil>"},
		{"places in a tuple", `func id(x int) int { return x }; type P struct{ X, Y int }; p, m, i := &P{1, 2}, map[int]int{}, 0; old := p
			p.X, p.Y = id(p.Y), id(p.X); m[i], i = id(6), id(5); p.X, p, _ = id(p.X+7), &P{}, id(0); fmt.Println(*old, *p, i, m)`, "{9 1} {0 0} 5 map[0:6]"},
		{"swapped results", "func sw(x, y float64) (a, b float64) { a, b = x, y; return b, a }; sw(1, 2)", "2 1"},
		{"results from results", `func f() (a, b int, err error) { a, b = 1, 2; return a + b, a * 10, nil }; f()
			---g := func() (a, b float64) { defer func() { b++ }(); a = 4; return 1, math.Sqrt(a) }; g()`, "3 10|1 3"},
		{"deferred arguments", "func f() { for x := 1; x < 3; x++ { y := x; defer fmt.Println(y); y = 0 } }; f()", "2|1"},
		{"dropped error", "n := strconv.Atoi(`x`)", "compile error: assignment mismatch: the call returns 2 values, and 1 are taken"},
		{"comma ok", "c := make(chan int, 2); c <- 1; c <- 2; v, ok := <-c; var a any = v; n, ok := a.(int); fmt.Println(n, ok, len(c))", "1 true 1"},
		{"integer division", "var y float64 = 1/2; x := 3.0; fmt.Println(y, x*(3/2), -7/2*x, 1/2.0)", "0 3 -9 0.5"},
		{"changed generic", "func f[T any](x T) int { return 1 }---func f[T any](x T) int { return 2 }", "compile error: the interpreter cannot change the generic f; give it a new name, or restart the kernel"},
		{"unnamed parameters", "func f(int, string) int { return 1 }; func g(_ int, h func(int, string) int) int { return h(2, ``) + 1 }; g(5, f)", "2"},
		{"generics", "func first[T any](x []T) T { return x[0] }; first([]int{4})", "4"},
		{"imports", "import \"no/such\"---import \"math/rand\"; import \"crypto/rand\"---math := 1",
			`compile error: package "no/such" is not in the kernel, which has the standard library and hyperlat/core/...|` +
				`compile error: rand already names the package "math/rand"; import "crypto/rand" under another name|` +
				`compile error: math names the imported package "math"; choose another name`},
		{"core", "m := model.UniformLattice{Dim: 1, A: 1}; model.IsCloaked(m)---tau, err := model.TauMetric(context.Background(), m, 0); math.Round(3e9*tau)", "true|2e+09"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, r := start(t)
			if got := transcript(s, r, c.cells); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestPanicInGoroutine(t *testing.T) {
	for _, code := range []string{"go func() { panic(`p`) }()", "func f() { panic(`p`) }; func g() { go f() }; g()", "time.AfterFunc(0, func() { panic(`p`) });"} {
		s, r := start(t)
		reported := make(chan bool, 1)
		r.onOutput = func() { reported <- true }
		got := transcript(s, r, code)
		<-reported
		if got += transcript(s, r, ""); got != "panic in a goroutine: p" {
			t.Errorf("%s gave %q", code, got)
		}
	}
}

func TestInterrupt(t *testing.T) {
	s, r := start(t)
	transcript(s, r, `ctx := context.Background(); kept := func() int { return 42 }
		w, err := window.NewBox([]float64{0, 0}, []float64{100, 100}); m := model.Poisson{Dim: 2, Intensity: 1}
		p, err := model.Sample(ctx, m, w, 1)
		func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }`)
	r.onOutput = s.Interrupt
	for code, want := range map[string]error{
		"for { if kept != nil { print(``) }; for {} }":                             engine.ErrInterrupted,
		"func() { print(``); again: goto again }()":                                engine.ErrInterrupted,
		"func() { print(``); fib(100) }()":                                         engine.ErrInterrupted,
		"func() { print(``); time.Sleep(time.Hour) }()":                            engine.ErrInterrupted,
		"for { func() { defer func() { recover() }(); print(``); for {} }() }":     engine.ErrInterrupted,
		"envelope.Test(ctx, p, m, envelope.Options{NSim: 99999})":                  engine.ErrInterrupted,
		"envelope.Test(context.Background(), p, m, envelope.Options{NSim: 99999})": engine.ErrInterrupted,
		"func() { print(``); <-make(chan int) }()":                                 engine.ErrAbandoned,
	} {
		if got := transcript(s, r, code+"---kept()---ctx.Err() == nil"); got != fmt.Sprintf("interrupt: %v|42|true", want) {
			t.Errorf("%s gave %q", code, got)
		}
	}
}

func TestTraceback(t *testing.T) {
	s, _ := start(t)
	for code, want := range map[string]string{
		"1\nfor {\n\tnothing()\n}":           "compile error: undefined: nothing|In[1], line 3: nothing()",
		"func f() { panic(1) }\n\nf()":       "panic: 1|in f|In[1], line 3: f()",
		"x := 1\ny := [}\nfmt.Println(x, y)": "syntax error: expected operand, found '}'|In[1], line 2: y := [}",
	} {
		if _, failure := s.Run("In[1]", code); failure == nil || strings.Join(failure.Traceback, "|") != want {
			t.Errorf("%q gave %q", code, failure)
		}
	}
}

func TestRichDisplay(t *testing.T) {
	s, _ := start(t)
	for _, c := range []struct{ code, form, want string }{
		{"model.BraggPeaks(context.Background(), model.UniformLattice{Dim: 1, A: 0.5}, 20)", display.HTML, "<svg"},
		{"figure.Figure{Layers: []figure.Layer{{Kind: figure.Line, X: []float64{0, 1}, Y: []float64{0, 1}}}}", display.SVG, "<svg"},
		{"type T struct{}; func (T) HTML() string { return `<b>` }; T{}", display.HTML, "<b>"},
		{"make([]int, 5000)", display.Plain, "0 … 4000 more]"},
	} {
		if got, failure := s.Run("", c.code); !strings.Contains(got[c.form], c.want) || got[display.Plain] == "" {
			t.Errorf("%s gave %.200q, %v", c.code, got, failure)
		}
	}
}

func TestAssistance(t *testing.T) {
	s, r := start(t)
	transcript(s, r, "σ := 1; peaks, err := model.BraggPeaks(context.Background(), model.UniformLattice{Dim: 1}, 7)")
	for before, want := range map[string][]string{
		"x := model.Bragg":                      {"BraggPeaks"},
		"peaks.W":                               {"Weight"},
		"peaks.Ca":                              {"Card"},
		"f(σ":                                   {"σ"},
		"summary.NumberV":                       {"NumberVariance"},
		"model.GaussianLattice{Dim: 2, Si":      {"Sigma"},
		"import (\n\"fmt\"\n\"hyperlat/core/sp": {"hyperlat/core/spectrum"},
		"nothing.a":                             {},
	} {
		if got, _ := engine.Complete(s, before); !slices.Equal(got, want) {
			t.Errorf("completion of %q is %q, want %q", before, got, want)
		}
	}
	for code, want := range map[string]string{
		"model.Tau‸Metric(":            "TauMetric returns the order metric",
		"model.TauMetric(f(1), ‸":      "size float64",
		"model.UniformLattice{Dim: 1‸": "A is the size of the displacements",
		"peaks‸":                       "var peaks *model.Peaks",
		"peaks.Card‸":                  "Card presents the peaks",
		"math.Sqrt‸":                   "func(float64) float64",
		"nothing‸":                     "",
	} {
		before, after, _ := strings.Cut(code, "‸")
		if got, found := engine.Inspect(s, before, after); !strings.Contains(got, want) || found != (want != "") {
			t.Errorf("inspection of %q is %q", code, got)
		}
	}
}
