package pointio_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

// lines returns n lines, each with the values that row makes of its number and of a seeded uniform draw.
func lines(n int, row func(i int, u func() float64) []any) string {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for i := range n {
		fmt.Fprintln(&text, row(i, random.Float64)...)
	}
	return text.String()
}

func TestWhatStandsAroundATable(t *testing.T) {
	rows := clean[4:]
	for content, warning := range map[string]string{
		"3\n9 9 9 9\nT T\n" + strings.ReplaceAll(rows, ",", " "):                               "",
		"x,y\nfloat,double\n" + rows:                                                           "",
		"x,y,n\nnm,nm,photons\n" + strings.ReplaceAll(rows, "\n", ",7\n"):                      "",
		"# 1 X_POS  along x\n# 2 Y_POS  along y\n" + rows:                                      "",
		clean + "\nExported by a program, version 2\n(3 rows)\n":                               "ends above line 6",
		clean + "-----\nCount,3\n":                                                             "ends above line 5",
		"id,x,y\na,1.5,-2\nb,30,0.25\nc,1234.5,6\nMean,4,1\nSD,1,1\nMax,,\n":                   "summaries",
		"x,y,other\n" + strings.ReplaceAll(rows, "\n", ",7\n") + "NA,NA,8\n":                   "other columns only",
		"2\n3\n9 9 9 9\n0.5\n" + strings.ReplaceAll(rows, ",", " "):                            "preamble",
		"# grain ID  chi^2  t_vec_c[0]  t_vec_c[1]\n0 .5 1.5 -2\n1 .5 30 .25\n2 .5 1234.5 6\n": "",
	} {
		warns(t, expect(t, content, options{}, cleanCoords...), warning)
	}
	expect(t, "lat,lon\n60,10\n61,12\n", options{}, 10, 60, 12, 61)
	expect(t, "row,col\n60,10\n41,12\n", options{}, 60, 10, 41, 12)
	expect(t, "9 9\n8 8\n"+clean, options{Skip: 2}, cleanCoords...)
	_, err := read(t, "0.5\n"+rows, options{Syntax: "shell"})
	testkit.Refused(t, err, "line 1", "--skip 1")
	warns(t, testkit.Must(read(t, "6\n9.5,9.5\n"+rows+"1,1\n2,2\n3,3\n", options{})), "announce 6 points, but 7")

	// Footers and short columns beyond the first rows, and beyond the first block.
	long := "x y x.1 y.1\n" + lines(9000, func(i int, u func() float64) []any {
		if i < 7000 {
			return []any{u(), u(), u(), u()}
		}
		return []any{"NA", "NA", u(), u()}
	}) + "End of the data\n"
	if p := testkit.Must(read(t, long, options{Columns: []string{"x", "y"}})); p.Len() != 7000 {
		t.Errorf("got %v", p)
	}
	if p := testkit.Must(read(t, "Red Green\n"+long, options{})); p.Labels().String() != "Red (7000), Green (9000)" {
		t.Errorf("got %v", p)
	}
	second := "id neighbours\n" + lines(50, func(i int, _ func() float64) []any { return slices.Repeat([]any{i}, 2+i%9) })
	if p := testkit.Must(read(t, "x y\n"+lines(2000, func(_ int, u func() float64) []any { return []any{u(), u()} })+second, options{})); p.Len() != 2000 {
		t.Errorf("with a second table, got %v", p)
	}
	_, err = read(t, long+"1 2 3 4\n", options{Columns: []string{"x", "y"}})
	testkit.Refused(t, err, "line 7002")
}

func TestGuessesAreQuestioned(t *testing.T) {
	for _, c := range []struct {
		row     func(i int, u func() float64) []any
		dim     int
		warning string
	}{
		{func(i int, u func() float64) []any { return []any{u(), u(), i % 3} }, 2, "read as labels"},
		{func(i int, u func() float64) []any { return []any{i % 2, int(999 * u()), int(999 * u())} }, 2, "read as labels"},
		{func(i int, u func() float64) []any { return []any{i % 25, i / 25 % 25, i / 625} }, 3, ""},
		{func(i int, u func() float64) []any { return []any{float64(i%25) / 2, float64(i/25) / 2, 9 * u()} }, 3, "a map"},
		{func(i int, u func() float64) []any { return []any{u(), u(), 0.5} }, 2, "two-dimensional"},
		{func(i int, u func() float64) []any { return []any{99 * u(), 99 * u(), 0.4 + 0.2*u()} }, 3, "a size"},
		{func(i int, u func() float64) []any { return []any{float64(i) / 1250, math.Mod(float64(i)*math.Phi, 1)} }, 2, ""},
	} {
		p := testkit.Must(read(t, lines(1250, c.row), options{}))
		if p.Dim() != c.dim || c.warning == "" && len(p.Warnings()) > 1 {
			t.Errorf("got %v with %q", p, p.Warnings())
		}
		warns(t, p, c.warning)
	}
	curve := lines(200, func(i int, _ func() float64) []any { return []any{float64(i) / 8, math.Sin(float64(i) / 20)} })
	for content, words := range map[string]string{curve: "a curve", strings.Repeat("4.1 0.1 0.3\n0.2 4.2 0.1\n0.5 0.2 4.3\n\n", 2): "matrices"} {
		_, err := read(t, content, options{})
		testkit.Refused(t, err, words)
		testkit.Must(read(t, content, options{Columns: []string{"0", "1"}}))
	}
}

func TestAdviceIsRightOrAbsent(t *testing.T) {
	scattered := func(columns int) string {
		return lines(200, func(_ int, u func() float64) (row []any) {
			for range columns {
				row = append(row, u())
			}
			return row
		})
	}
	for content, advice := range map[string]string{
		"vx vy fx fy gx gy\n" + scattered(6):                "gx,gy",
		"sigma_x sigma_y x_mean y_mean\n" + scattered(4):    "x_mean,y_mean",
		"mag lat long depth\n" + scattered(4):               "long,lat",
		"Northing Easting dbh h\n" + scattered(4):           "Easting,Northing",
		"Euler1 Euler2 Euler3 area\n" + scattered(4):        "",
		"amplitude offset sigma_x sigma_y\n" + scattered(4): "",
		scattered(5): "",
		lines(200, func(i int, u func() float64) []any {
			return []any{i, 360 * u(), 180 * u(), 360 * u(), 50 * u(), 40 * u(), math.Exp(9 * u())}
		}): "5,6",
	} {
		_, err := read(t, content, options{Syntax: "shell"})
		testkit.Refused(t, err, "not clear")
		if _, given, _ := strings.Cut(fmt.Sprint(err), "as in --columns "); given != advice {
			t.Errorf("want the advice %q, got %v", advice, err)
		}
	}
	_, err := read(t, "pos_x,pos_y,pos_z\n1,2,3\n4,5,6\n", options{Window: box(9, 9)})
	testkit.Refused(t, err, `columns=["pos_x", "pos_y"]`)
}

func TestBinaryTables(t *testing.T) {
	for _, name := range []string{"snappy.parquet", "zstd.parquet", "geo.parquet", "fields.npy"} {
		t.Run(name, func(t *testing.T) {
			content := fixture("tables/" + name)
			expect(t, content, options{}, cleanCoords...)
			p := expect(t, compressed(content), options{Label: "kind", Weight: "mass"}, cleanCoords...)
			if labelsOf(p) != "b a b" || !slices.Equal(p.Weights(), []float64{1, 2, 3}) {
				t.Errorf("got the labels %s and the weights %v", labelsOf(p), p.Weights())
			}
			_, err := read(t, content[:len(content)-9], options{})
			testkit.Refused(t, err, "cut short")
		})
	}
	for weight, words := range map[string]string{"note": "row 0", "seen": "another type", "kind": "holds text"} {
		_, err := readFixture("tables/snappy.parquet", options{Weight: weight})
		testkit.Refused(t, err, words)
	}
	formulas := fixture("tables/formulas.xlsx")
	warns(t, expect(t, formulas, options{}, cleanCoords...), "cell C2")
	for _, opt := range []options{{Columns: []string{"x", "twice"}}, {Weight: "twice"}, {Skip: 1}} {
		_, err := read(t, formulas, opt)
		testkit.Refused(t, err, "cell C2", "no saved value")
	}
}

const features = `{"features":[{"type":"Feature","geometry":{"type":"MultiPoint","coordinates":[[1.5,-2],[30,0.25]]},"properties":{"kind":"b","pos_x":1,"mass":2}},
{"type":"Feature","geometry":null},{"properties":{"kind":{"name":"a"},"mass":3},"geometry":{"coordinates":[1234.5,6],"type":"Point"},"type":"Feature"}],
"crs":{"type":"name","properties":{"name":"EPSG:32633"}},"type":"FeatureCollection"}`

func TestGeoJSON(t *testing.T) {
	p := expect(t, "\ufeff"+features, options{Label: "kind", Weight: "mass"}, cleanCoords...)
	warns(t, p, "1 of 3 features")
	if labelsOf(p) != "b b a" || !slices.Equal(p.Weights(), []float64{2, 2, 3}) {
		t.Errorf("got the labels %s and the weights %v", labelsOf(p), p.Weights())
	}
	const one, two = `{"type":"Point","coordinates":[1,2,3]}`, `{"type":"Point","coordinates":[4,5,6]}`
	expect(t, one+"\n"+two, options{}, 1, 2, 3, 4, 5, 6)
	expect(t, "["+one+","+two+"]", options{}, 1, 2, 3, 4, 5, 6)
	for content, words := range map[string]string{
		strings.Replace(features, "MultiPoint", "LineString", 1): "LineString",
		strings.Replace(features, "30,", "null,", 1):             "two numbers",
		strings.Replace(features, "30,", "30,1,", 1):             "all three",
		features[:len(features)-1]:                               "cut short",
		`{"x":[1,2],"y":[3,4]}`:                                  "no GeoJSON",
		`[[1,2],[3,4]]`:                                          "no GeoJSON",
	} {
		_, err := read(t, content, options{})
		testkit.Refused(t, err, words)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for content, words := range map[string]string{
		"T\x00\x00\x00CORD":                                     "DCD",
		compressed("X\n\x00\x00\x00\x03"):                       "readRDS",
		"\x00\x00\x27\x0a":                                      "ogr2ogr",
		"data_a\n_cell_length_a 4\n1 2 3\n":                     "CIF",
		"ply\nend_header\n0.5 0 0\n1.5 1 0\n0.5 1 1\n3 0 1 2\n": "PLY",
		"\x01\x02\x9f\x1b\x03\x04 1,2\n":                        "binary",
	} {
		_, err := read(t, content, options{})
		testkit.Refused(t, err, words)
	}
}

func TestLabelsOfLongFilesOnAnyThreads(t *testing.T) {
	const n = 20000
	name := func(i int) string { return fmt.Sprint("é", i*i%23) }
	path := save(t, "long", "kind x y mass\n"+lines(n, func(i int, u func() float64) []any { return []any{name(i), i, u(), -i} }))
	for threads := 1; threads <= 2; threads++ {
		p := testkit.Must(pointio.Read(job.WithThreads(context.Background(), threads), path, options{Label: "kind", Weight: "3"}))
		for i := range n {
			if l := p.Labels(); p.Coords()[2*i] != float64(i) || p.Weights()[i] != -float64(i) || l.Names[l.Codes[i]] != name(i) {
				t.Fatalf("point %d differs on %d threads", i, threads)
			}
		}
	}
}

func TestMarksAreWrittenInFormat2(t *testing.T) {
	names := []string{"z", "unused", "1.0", "", " a, \"b\";\tc\n", "# d", "Mean", "µ 'e'"}
	marks := pattern.Marks{Labels: pattern.Labels{Names: names, Codes: []int32{0, 2, 3, 4, 5, 7, 6}}, Weights: []float64{1, 2, 3, 4, 5, 6, -1e-300}}
	plain := testkit.Must(pattern.New([]float64{1, 2, 3, 4, 5, 6, 7}, box(9)))
	marked := testkit.Must(plain.WithMarks(marks))
	open := testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{4, 0}, {1, 4}}, Periodic: []bool{true, false}}))
	for p, version := range map[*pattern.Pattern]string{
		plain: "1", marked: "2", testkit.Must(marked.Thin(0, 1)): "2", testkit.Must(marked.Select("")): "2",
		testkit.Must(plain.WithMarks(pattern.Marks{Weights: marks.Weights})): "2", testkit.Must(pattern.New([]float64{2, 2}, open)): "2",
	} {
		for _, name := range []string{"a.csv", "a.tsv", "a.txt"} {
			path := filepath.Join(t.TempDir(), name)
			if err := pointio.Write(context.Background(), path, p); err != nil {
				t.Fatal(err)
			}
			q, err := pointio.Read(context.Background(), path, options{})
			text := string(testkit.Must(os.ReadFile(path)))
			if err != nil || !strings.HasPrefix(text, "# hyperlat points format "+version+"\n") || len(q.Warnings()) > 0 ||
				!slices.Equal(q.Coords(), p.Coords()) || !reflect.DeepEqual(q.Marks(), p.Marks()) || q.Window().String() != p.Window().String() {
				t.Errorf("%s came back as %v, %v", text, q, err)
			}
		}
	}
}
