package compiler

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// example is a Go program from testdata. There a line "== name" starts one, and
// its imports are left out. A line "//--" marks where a new cell starts, as does
// the start of func main, whose statements go to the top level.
type example struct{ name, source string }

var importable = []string{
	"bytes", "cmp", "container/heap", "context", "encoding/binary", "encoding/json", "errors", "fmt", "io", "iter", "maps", "math",
	"math/rand/v2", "os", "reflect", "slices", "sort", "strconv", "strings", "sync", "sync/atomic", "time",
}

func readExamples(t *testing.T) (all []example) {
	files, _ := filepath.Glob("testdata/*.txt")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range strings.Split("\n"+string(text), "\n== ")[1:] {
			name, source, _ := strings.Cut(part, "\n")
			for _, path := range importable {
				if regexp.MustCompile(`\b` + filepath.Base(strings.TrimSuffix(path, "/v2")) + `\.[A-Z]`).MatchString(source) {
					source = fmt.Sprintf("import %q\n%s", path, source)
				}
			}
			all = append(all, example{strings.TrimSuffix(filepath.Base(file), ".txt") + "/" + name, source})
		}
	}
	return all
}

func (e example) cells() []string {
	declarations, statements, _ := strings.Cut(e.source, "func main() {\n")
	return strings.Split(declarations+"//--\n"+strings.TrimSuffix(strings.TrimSpace(statements), "}"), "//--\n")
}

// printedByGo returns what each example prints under go run. They are the packages of one
// program, so the names of those packages are put back to main.
func printedByGo(t *testing.T, examples []example) []string {
	files := map[string]string{"go.mod": "module reference\n\ngo 1.26\n"}
	imports, calls := "", ""
	for i, e := range examples {
		files[fmt.Sprintf("p%d/p.go", i)] = "package example\n" + e.source + "\nfunc Main() { main() }\n"
		imports += fmt.Sprintf("import p%d \"reference/p%[1]d\"\n", i)
		calls += fmt.Sprintf("p%d.Main(); os.Stdout.WriteString(\"\\f\")\n", i)
	}
	files["main.go"] = "package main\nimport \"os\"\n" + imports + "func main() {\n" + calls + "}\n"
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("go", "run", ".")
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(regexp.MustCompile(`\b(example|reference/p\d+)\.`).ReplaceAllString(string(printed), "main."), "\f")
}

// The quick run takes the first program of each topic.
func TestCellsPrintWhatGoPrints(t *testing.T) {
	s, r := start(t)
	examples := readExamples(t)
	if len(examples) < 100 {
		t.Fatalf("there are only %d programs", len(examples))
	}
	if !*full {
		examples = slices.CompactFunc(examples, func(a, b example) bool { return filepath.Dir(a.name) == filepath.Dir(b.name) })
	}
	want := printedByGo(t, examples)
	for i, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			s.reset()
			r.take()
			for n, code := range e.cells() {
				if _, failure := s.Run(fmt.Sprint("cell ", n+1), code); failure != nil {
					t.Fatal(strings.Join(failure.Traceback, "\n"))
				}
			}
			if got, _ := r.take(); got != want[i] || got == "" {
				t.Errorf("the cells printed\n%s\nand Go printed\n%s", got, want[i])
			}
		})
	}
}
