package compiler

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

var full = flag.Bool("full", false, "run all programs and cases, which takes minutes")

// recorder collects a session's output.
type recorder struct {
	mu           sync.Mutex
	stdout, both strings.Builder
	// onOutput, if set, is called after text has arrived on standard output.
	onOutput func()
}

type recorded struct {
	*recorder
	isStdout bool
}

func (r recorded) Write(text []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.isStdout {
		r.stdout.Write(text)
		if r.onOutput != nil {
			r.onOutput()
		}
	}
	return r.both.Write(text)
}

func (r *recorder) take() (stdout, both string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.stdout.Reset()
	defer r.both.Reset()
	return r.stdout.String(), r.both.String()
}

// The tests share one session, since each would run the go command to start.
var (
	record = &recorder{}
	shared *Session
)

func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "kernel")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(cache)
	os.Setenv("HYPERLAT_KERNEL_CACHE", cache)
	m.Run()
	if shared != nil {
		shared.Close()
	}
}

func start(t *testing.T) (*Session, *recorder) {
	t.Helper()
	if testing.Short() {
		t.Skip("builds plugins")
	}
	if shared == nil {
		stderr := recorded{record, false}
		s, err := New(context.Background(), engine.Output{
			Stdout: recorded{record, true}, Stderr: stderr, Progress: func(string, int, int) {},
			Display: func(b display.Bundle) { fmt.Fprintln(stderr, "display", b[display.Plain]) },
		})
		if err != nil {
			t.Fatal(err)
		}
		shared = s
	}
	shared.reset()
	transcript(shared, `import ("context"; "errors"; "fmt"; "math"; "os"; "strconv"; "sync"; "time")`)
	return shared, record
}

func onlyInFull(t *testing.T) {
	if !*full {
		t.Skip("needs -full")
	}
}

// transcript runs cells, which "---" separates, and returns all that they show.
func transcript(s *Session, cells string) string {
	for i, code := range strings.Split(cells, "---") {
		result, failure := s.Run(fmt.Sprint("cell ", i+1), code)
		if failure != nil {
			fmt.Fprintf(s.out.Stderr, "%s: %s\n", failure.Name, failure.Message)
		} else if result != nil {
			fmt.Fprintln(s.out.Stderr, result[display.Plain])
		}
	}
	_, both := record.take()
	return strings.ReplaceAll(strings.TrimSpace(both), "\n", "|")
}

type cellCase struct{ name, cells, want string }

func runCases(t *testing.T, cases []cellCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			s, _ := start(t)
			if got := transcript(s, c.cells); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

const changedMethods = "note: methods have changed, so a T that is already inside an interface counts as another type"

func TestRedefinition(t *testing.T) {
	runCases(t, []cellCase{
		{"variables and functions", "n := 1; func f() int { return n }; func g() int { return f() }---n := n + 1; a := g(); func f() int { return 7 }; n := `s`; fmt.Println(a, g(), f(), n)",
			"2 2 7 s|note: g keeps using the earlier f until its own cell is run again"},
		{"types and methods", "type T struct{ a int }; v := T{1}; fmt.Println(v)---type T struct{ a int }; func (t T) String() string { return fmt.Sprint(`a`, t.a) }; v---type T []int; fmt.Println(v, T{2})",
			"{1}|" + changedMethods + "|a1|a1 [2]"},
		{"failure keeps the earlier steps", "x, y := 1, 1; x := `new`; strconv.Atoi(x); y := `never`---y := nothing---fmt.Println(x, y)",
			`error: strconv.Atoi: parsing "new": invalid syntax|compile error: undefined: nothing|new 1`},
	})
}

func TestCells(t *testing.T) {
	onlyInFull(t)
	runCases(t, []cellCase{
		{"mixed", "x := 2\nimport \"strings\"\nfunc twice(s string) string { return strings.Repeat(s, x) }\nvar y = twice(`a`)\ny", "aa"},
		{"again", "const c = 1; type T struct{ A int }; v := T{c}; v---const c = 2; type T struct{ B int }; v := T{c}; v", "{A:1}|{B:2}"},
		{"same again", "type T int; func (T) F() {}; var v any = T(1)---type T int; func (T) F() {}; fmt.Printf(`%T %v`, T(1), v == T(1))", "main.T true"},
		{"same source, new meaning", "const n = 1; func f() int { return n }---const n = 2; func f() int { return n }; f()", "2"},
		{"predeclared name defined", "func f() int { return max(1, 2) }---func max(a, b int) int { return 9 }; f()---func f() int { return max(1, 2) }; f()", "2|9"},
		{"zero again", "var n int; n++---var n int; n", "0"},
		{"changed method", "type T int; func (T) F() int { return 1 }; func g(t T) int { return t.F() }; v := T(0); g(v)---func (T) F() int { return 2 }; g(v)", "1|" + changedMethods + "|2"},
		{"dropped method", "type T int; func (T) String() string { return `s` }; T(1)---type T int; T(1)", "s|" + changedMethods + "|1"},
		{"changed generic", "func f[T any](x T) int { return 1 }; f(0)---func f[T any](x T) int { return 2 }; f(0)", "1|2"},
		{"changed embedded type", "type A struct{ n int }; A{};---type A struct{ m int }; type B struct{ A }; b := B{A: A{2}}; b.A.m + b.m", "4"},
		{"stale closure", "k := 1; f := func() int { return k }---k := 1.5; f()", "note: f keeps using the earlier k until its own cell is run again|1"},
		{"values", "math.Modf(1.5)---strconv.Atoi(`12`)---len(`ab`)---time.Duration(5)---1;---m := map[int]int{1: 2}; delete(m, 1)", "1 0.5|12|2|5ns"},
		{"order of output", "fmt.Println(`a`); Display(1, `b`); fmt.Println(`c`); Display(2)", "a|display 1|display b|c|display 2"},
		{"errors", "errors.New(`e`)---err := errors.New(`kept`)---err", "error: e|kept"},
		{"unread error", "func f() (int, error) { return 5, errors.New(`e`) }---n, err := f(); n, err = 1, nil---n---n, err := f(); err != nil---f(); 1", "error: e|5|true|error: e"},
		{"defer and return", "x := 1; defer fmt.Println(x); x = 2; fmt.Println(x); return; y := 1---y", "2|1|compile error: undefined: y"},
		{"program", "package main\nimport \"fmt\"\nfunc main() { fmt.Println(v) }\nvar v = f()\nfunc f() int { return 1 }---func main() { fmt.Println(v) }\nvar v = f()\nfunc f() int { return 2 }---3", "1|2|3"},
		{"panics", "x := 1; panic(`p`)---[]int{}[x]---os.Exit(1)---x", "panic: p|panic: runtime error: index out of range [1] with length 0|panic: os.Exit(1)|1"},
		{"log.Fatal", "import \"log\"; log.SetFlags(0); x := 1; log.Fatalf(`f%d`, x)---x", "f1|panic: f1|1"},
		{"a panic leaves a loop's variables", "n := 0; for { n++; _ = 1 / (5 - n) }---n", "panic: runtime error: integer divide by zero|5"},
		{"goroutines", "func f(n int) { panic(n) }; go f(1); time.Sleep(time.Second/2); var wg sync.WaitGroup; wg.Go(func() { panic(2) }); wg.Wait()", "panic in a goroutine: 1|panic in a goroutine: 2"},
		{"recursion", "func f(n int) int { return f(n+1) + 1 }; x := 1; f(0)---type T int; func (t T) String() string { return fmt.Sprint(t) }; T(x)---x",
			"error: " + engine.ErrTooDeep.Error() + "|error: " + engine.ErrTooDeep.Error() + "|1"},
		{"imports", "import \"math/rand\"; import \"crypto/rand\"; len(rand.Text())---import . \"strings\"; import m \"math\"; math := ToUpper(`a`); fmt.Println(math, m.Abs(-1))", "26|A 1"},
		{"effects of an import", "import (\"image\"; \"strings\"; _ \"image/gif\"); _, name, _ := image.DecodeConfig(strings.NewReader(`GIF89a`)); name", "gif"},
		{"collection under reflection", "import (\"reflect\"; \"runtime\"); f := reflect.MakeFunc(reflect.TypeFor[func(*int)](), func([]reflect.Value) []reflect.Value { runtime.GC(); return nil })" +
			"; p := new(7); f.Interface().(func(*int))(p)---runtime.GC(); *p", "7"},
		{"unsafe", "import \"unsafe\"; x := 1.0; p := unsafe.Pointer(&x)---*(*uint64)(p) >> 52", "1023"},
	})
}

func TestErrorsHaveTheCellsLines(t *testing.T) {
	s, _ := start(t)
	s.Run("In[1]", "\nfunc f() {\n\tpanic(1)\n}")
	for code, want := range map[string]string{
		"1\nfor {\n\tnothing()\n}":           "compile error: undefined: nothing|In[2], line 3: nothing()",
		"x := 1\n\nfunc g() {\n\ty := x\n}":  "compile error: declared and not used: y|In[2], line 4: y := x",
		"n := strconv.Atoi(`1`)":             "compile error: assignment mismatch: 1 variable but strconv.Atoi returns 2 values|In[2], line 1: n := strconv.Atoi(`1`)",
		"1\ngoto nowhere":                    "compile error: label nowhere not defined|In[2], line 2: goto nowhere",
		"1\nimport \"C\"":                    `compile error: a cell cannot import "C"; give the full path of one Go package|In[2], line 2: import "C"`,
		"x := 1\nif x > 0 {\n\tf()\n}":       "panic: 1|In[1], line 3: panic(1)|In[2], line 3: f()",
		"x := 1\ny := [}\nfmt.Println(x, y)": "syntax error: expected operand, found '}'|In[2], line 2: y := [}",
	} {
		if _, failure := s.Run("In[2]", code); failure == nil || strings.Join(failure.Traceback, "|") != want {
			t.Errorf("%q gave %q", code, failure)
		}
	}
}

func TestInterrupt(t *testing.T) {
	onlyInFull(t)
	s, r := start(t)
	transcript(s, "ctx := context.Background(); n := 0; func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }")
	r.onOutput = s.Interrupt
	defer func() { r.onOutput = nil }()
	for code, want := range map[string]error{
		"for { if n++; n == 42 { fmt.Println(); for {} } }":                                engine.ErrInterrupted,
		"func() { n = 42; fmt.Println(); again: goto again }()":                            engine.ErrInterrupted,
		"func() { n = 42; fmt.Println(); fib(100) }()":                                     engine.ErrInterrupted,
		"func() { n = 42; fmt.Println(); time.Sleep(time.Hour) }()":                        engine.ErrInterrupted,
		"func() { n = 42; fmt.Println(); <-ctx.Done() }()":                                 engine.ErrInterrupted,
		"for { func() { defer func() { recover() }(); n = 42; fmt.Println(); for {} }() }": engine.ErrInterrupted,
		"go func() { defer func() { n = 42 }(); fmt.Println(); for {} }(); <-ctx.Done()":   engine.ErrInterrupted,
		"func() { n = 42; fmt.Println(); <-make(chan int) }()":                             engine.ErrAbandoned,
	} {
		if got := transcript(s, "n = 0; "+code+"---fmt.Sprint(n, ctx.Err())"); got != fmt.Sprintf("interrupt: %v|42 <nil>", want) {
			t.Errorf("%s gave %q", code, got)
		}
	}
}

func TestFatalErrorLeavesAFreshSession(t *testing.T) {
	onlyInFull(t)
	s, _ := start(t)
	got := transcript(s, "var mu sync.Mutex; mu.Unlock()---mu---1 + 1")
	if !strings.HasPrefix(got, "fatal error: sync: unlock of unlocked mutex") || !strings.HasSuffix(got, "run the cells again|compile error: undefined: mu|2") {
		t.Errorf("got %s", got)
	}
}

func TestAssistance(t *testing.T) {
	s, _ := start(t)
	transcript(s, "type pt struct{ xs, ys []int; sync.Mutex }; func (pt) size() int { return 0 }; var σ pt; var when time.Time")
	for before, want := range map[string][]string{
		"x := math.Sq":                          {"Sqrt", "Sqrt2", "SqrtE", "SqrtPhi", "SqrtPi"},
		"f(σ":                                   {"σ"},
		"σ.x":                                   {"xs"},
		"σ.s":                                   {"size"},
		"σ.Try":                                 {"TryLock"},
		"pt{xs: nil, y":                         {"ys"},
		"strings.EqualF":                        {"EqualFold"},
		"import (\n\"fmt\"\n\"hyperlat/core/sp": {"hyperlat/core/spectrum"},
		"import \"gonum.org/v1/plot/plott":      {"gonum.org/v1/plot/plotter"},
		"nothing.a.b":                           {},
	} {
		if got, _ := engine.Complete(s, before); !slices.Equal(got, want) {
			t.Errorf("completion of %q is %q, want %q", before, got, want)
		}
	}
	for code, want := range map[string]string{
		"math.Hy‸pot(":       "Hypot returns",
		"math.Hypot(f(1), ‸": "func Hypot(p, q float64) float64",
		"math‸":              "Package math",
		"when‸":              "var when time.Time",
		"when.Add‸":          "Add returns the time",
		"pt‸":                "type pt struct{ xs, ys []int; sync.Mutex }",
		"σ.size‸":            "size() int",
		"Display‸":           "Display shows",
		"math.Pi.a.b‸":       "",
		"nothing‸":           "",
	} {
		before, after, _ := strings.Cut(code, "‸")
		if got, found := engine.Inspect(s, before, after); !strings.Contains(got, want) || found != (want != "") {
			t.Errorf("inspection of %q is %q", code, got)
		}
	}
	entries, _ := filepath.Glob(filepath.Join(s.Module(), "cell*"))
	if len(entries) > 0 {
		t.Errorf("cells have left %q", entries)
	}
}
