package pointio_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

func TestNoCellIsAFormula(t *testing.T) {
	labels := pattern.Labels{Names: []string{"=1+RAND()", "a,@RAND()", "-", "-RAND()"}, Codes: []int32{0, 1, 2, 3}}
	p := testkit.Must(testkit.Must(pattern.New([]float64{1, 1, 2, 2, 3, 1, 1, 3}, box(4, 4))).WithMarks(pattern.Marks{Labels: labels}))
	var text strings.Builder
	if err := pointio.WriteText(t.Context(), &text, p, "sum,=RAND()", `a;+RAND(),"@RAND()"`, "at (0,-5)"); err != nil {
		t.Fatal(err)
	}
	for _, separator := range ",;" {
		reader := csv.NewReader(strings.NewReader(text.String()))
		reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord = separator, true, -1
		for _, cell := range slices.Concat(testkit.Must(reader.ReadAll())...) {
			if strings.Contains(cell, "RAND") && strings.ContainsAny(cell[:1], "=+-@") {
				t.Errorf("the cell %q is a formula, in\n%s", cell, &text)
			}
		}
	}
	if !strings.Contains(text.String(), "at (0,-5)") {
		t.Errorf("a plain number was changed, in\n%s", &text)
	}
	if back := testkit.Must(read(t, text.String(), options{})); !slices.Equal(back.Labels().Names, labels.Names) {
		t.Errorf("the labels came back as %q", back.Labels().Names)
	}
}
