package cell

import (
	"errors"
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	want := []string{`import "fmt"`, "for i := 0; i < 2; i++ {\n}", "func (T) F() {}", "func() {}()", "if x := (T{}); x.ok {} else {}", "a +\nb"}
	items, err := Split("package main\n"+want[0]+"; "+want[1]+" // note\n\n"+want[2]+"\n"+want[3]+";;"+want[4]+"\n"+want[5]+" // end", 1)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	var lines []int
	for _, item := range items {
		got, lines = append(got, item.Source()), append(lines, item.Line())
	}
	if !slices.Equal(got, want) || !slices.Equal(lines, []int{2, 2, 5, 6, 6, 7}) {
		t.Errorf("items %q on lines %v", got, lines)
	}
}

func TestIncompleteAndInvalid(t *testing.T) {
	for code, incomplete := range map[string]bool{
		"for {": true, "f(1,": true, "x := `a": true, "/* a": true, "1 +": true, "x :=": true, "import (": true,
		"1 + ;": false, "}": false, "x := \"a": false, "a b": false, "a b\nfor {": false, "1 = = 2": false,
	} {
		var syntax *SyntaxError
		if _, err := Split(code, 1); !errors.As(err, &syntax) || syntax.Incomplete != incomplete {
			t.Errorf("%q gave %+v", code, syntax)
		}
	}
}
