package pointio_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

type options = pointio.ReadOptions

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, content string, opt options) (*pattern.Pattern, error) {
	t.Helper()
	return readAs(t, "points", content, opt)
}

func readAs(t *testing.T, name, content string, opt options) (*pattern.Pattern, error) {
	t.Helper()
	return pointio.Read(context.Background(), save(t, name, content), opt)
}

// expect fails unless the content gives exactly these coordinates.
func expect(t *testing.T, content string, opt options, want ...float64) *pattern.Pattern {
	t.Helper()
	p, err := read(t, content, opt)
	if err != nil {
		t.Fatalf("%.200q: %v", content, err)
	}
	if !slices.Equal(p.Coords(), want) {
		t.Errorf("%.200q gave %v, want %v", content, p.Coords()[:min(20, len(p.Coords()))], want[:min(20, len(want))])
	}
	return p
}

func warns(t *testing.T, p *pattern.Pattern, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(p.Warnings(), "\n"), words) {
		t.Errorf("the warnings %q lack %q", p.Warnings(), words)
	}
}

func compressed(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	testkit.Must(w.Write([]byte(content)))
	w.Close()
	return b.String()
}

func box(upper ...float64) window.Window {
	return testkit.Must(window.NewBox(make([]float64, len(upper)), upper))
}

const clean = "x,y\n1.5,-2\n30,0.25\n1234.5,6\n"

var cleanCoords = []float64{1.5, -2, 30, 0.25, 1234.5, 6}

func TestEverySpellingGivesTheSamePoints(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	header := func(h string) string { return swap("x,y", h) }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return testkit.Must(unicode.UTF16(order, mark).NewEncoder().String(swap("x,y", "X (µm)\tY (µm)", ",", "\t", "\n", "\r\n")))
	}
	for name, content := range map[string]string{
		"clean":                     clean,
		"no header":                 clean[4:],
		"no last line end":          strings.TrimSpace(clean),
		"tabs":                      swap(",", "\t"),
		"semicolons":                swap(",", ";"),
		"bars":                      swap(",", "|"),
		"spaces":                    swap(",", "   ", "\n", " \n  "),
		"comma and space":           swap(",", ", "),
		"comma and tab":             swap(",", ",\t"),
		"tabs and spaces":           "1 1.5\t-2\n2 30\t0.25\n3 1234.5\t6\n",
		"decimal commas":            swap(",", ";", ".", ","),
		"decimal commas, tabs":      swap(",", "\t", ".", ","),
		"decimal commas, spaces":    swap(",", " ", ".", ","),
		"decimal commas, quoted":    "x,y\n\"1,5\",-2\n30,\"0,25\"\n\"1234,5\",6\n",
		"all quoted":                `"` + strings.TrimSuffix(swap(",", `","`, "\n", "\"\n\""), `"`),
		"grouped":                   swap("1234.5", `"1,234.5"`),
		"grouped by points":         swap("1234.5", "1.234,5", ",", ";", ".", ","),
		"grouped by spaces":         swap("1234.5", "1\u202f234,5", ",", ";", ".", ","),
		"true minus":                swap("-", "−"),
		"Fortran":                   "0.15D+01 -.2d1\n+3.E1 2.5-001\n1.2345E+003 6.\n",
		"CRLF":                      swap("\n", "\r\n"),
		"CR":                        swap("\n", "\r"),
		"CRCRLF":                    swap("\n", "\r\r\n") + "\x1a",
		"blank rows":                swap("\n", "\n\n,\n  \n"),
		"trailing separators":       swap("\n", ",\n"),
		"trailing on rows only":     "x,y\n" + strings.ReplaceAll(clean[4:], "\n", ",,\n"),
		"byte-order mark":           "\ufeff" + clean,
		"mark without header":       "\ufeff" + clean[4:],
		"UTF-16":                    utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, big":               utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16, unmarked":          utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"Windows-1252":              testkit.Must(charmap.Windows1252.NewEncoder().String(header("X (µm),Y (µm)"))),
		"gzip":                      compressed(clean),
		"titles":                    "Sample 3\nExported,2024\n5\" wafer, etched\n\n" + clean,
		"title without header":      "Grain centres of sample 3\n" + clean[4:],
		"count line":                "3\n" + clean[4:],
		"comments":                  "# made \"today\n% 1,2\n" + swap("30,", "# 7,8\n30,"),
		"comment after a row":       swap(",", " ", "0.25", "0.25 # checked"),
		"sep line":                  "sep=;\n" + swap(",", ";"),
		"units row":                 header("x,y\nµm,[µm]"),
		"units row with a dash":     "n,x,y\n-,mm,mm\n7,1.5,-2\n7,30,0.25\n7,1234.5,6\n",
		"units with spaces":         swap("x,y", "X (µm) Y (µm)", ",", " "),
		"commented header":          "# title\n# y x\n-2 1.5\n0.25 30\n6 1234.5\n",
		"commented, other marks":    "# columns: y x\n-2,1.5\n0.25,30\n6,1234.5\n",
		"header on two lines":       header("\"X\n(µm)\",\"Y\n(µm)\""),
		"R's write.csv":             "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"5\",30,0.25\n\"3\",1234.5,6\n",
		"R's write.table":           "\"x\" \"y\"\n\"4\" 1.5 -2\n\"2\" 30 0.25\n\"9\" 1234.5 6\n",
		"R's write.table, unnamed":  "\"a\" \"b\"\n\"1\" 1.5 -2\n\"2\" 30 0.25\n\"3\" 1234.5 6\n",
		"R's index read back":       "X,x,y\n1,1.5,-2\n2,30,0.25\n3,1234.5,6\n",
		"pandas":                    ",0,1\n0,1.5,-2\n1,30,0.25\n2,1234.5,6\n",
		"pandas, no index":          header("0,1"),
		"pandas, index read back":   "Unnamed: 0,a,b\n7,1.5,-2\n1,30,0.25\n2,1234.5,6\n",
		"index without header":      "1 1.5 -2\n2 30 0.25\n3 1234.5 6\n",
		"text columns":              "name,y,note,x\n\"a, b\",-2,\"say \"\"1\"\"\",1.5\nc 1,0.25,,30\nd,6,\"two\nlines\",1234.5\n",
		"last column mostly empty":  "x\ty\tnote\n1.5\t-2\tgrain 1\n30\t0.25\t\n1234.5\t6\t\n",
		"position beside velocity":  "vx,vy,pos_x,pos_y\n1,1,1.5,-2\n1,1,30,0.25\n1,1,1234.5,6\n",
		"bare name before centroid": "XM,YM,X,Y\n1,1,1.5,-2\n1,1,30,0.25\n1,1,1234.5,6\n",
	} {
		t.Run(name, func(t *testing.T) { expect(t, content, options{}, cleanCoords...) })
	}
}

func TestCoordinatesAreFoundByName(t *testing.T) {
	for _, names := range []string{"X,Y", "X (µm),Y (µm)", "x [nm],y [nm]", "X（µm）,Y（µm）", "x_um,y_um", "x/mm,y/mm", "X..µm.,Y..µm.", "pos_x,pos_y", "PosX,PosY", "POSITION_X,POSITION_Y",
		"xpos,ypos", "XPos,YPos", "Centroid_0,Centroid_1", "centroid-0,centroid-1", "Centroid_1,Centroid_2", "X_1,X_2", "pos[0],pos[1]", "AreaShape_Center_X,AreaShape_Center_Y", "Centroid X µm,Centroid Y µm"} {
		x, y, _ := strings.Cut(names, ",")
		expect(t, fmt.Sprintf("size_x,%s,area,%s\n1,-2,7.5,1.5\n2,0.25,7,30\n5,6,7,1234.5\n", y, x), options{}, cleanCoords...)
	}
}

func TestColumnsAreChosenByNameOrNumber(t *testing.T) {
	const content = "id,B (µm),a,7\n1,-2,1.5,-2\n2,0.25,30,0.25\n3,6,1234.5,6\n"
	for _, opt := range []options{{Columns: []string{"a", "B (µm)"}}, {Columns: []string{"A", "b"}}, {Columns: []string{"2", "1"}},
		{Columns: []string{"a", "'7'"}}, {Columns: []string{"3", "2"}, Syntax: "shell"}} {
		expect(t, content, opt, cleanCoords...)
	}
}

func TestARowOfPowersIsNoRowOfUnits(t *testing.T) {
	expect(t, "x,y\n2,3\n4,5\n", options{}, 2, 3, 4, 5)
}

func TestDoubtfulReadingsWarn(t *testing.T) {
	warns(t, expect(t, "1,5\n2,25\n", options{}, 1, 5, 2, 25), `decimal=","`)
	expect(t, "1,5\n2,25\n", options{Decimal: ","}, 1.5, 2.25)
	expect(t, "x\n1,5\n3\n2,25\n", options{}, 1.5, 3, 2.25)
	expect(t, "x\ty\n1,234\t5\n7\t8\n", options{Decimal: "."}, 1234, 5, 7, 8)
	warns(t, expect(t, "1,234\t5,678\n7,125\t8,500\n", options{}, 1.234, 5.678, 7.125, 8.5), "groups thousands")
	warns(t, expect(t, "100,100\n"+clean, options{}, cleanCoords...), "line 1")
	warns(t, expect(t, "area,mass\n"+clean[4:], options{}, cleanCoords...), `columns=["area", "mass"]`)
	warns(t, expect(t, "x (mm),y (nm)\n"+clean[4:], options{}, cleanCoords...), "different units")
	warns(t, expect(t, "x,y,n\n1,2,\"a\n3,4,b\"\n5,6,c\n", options{}, 1, 2, 5, 6), "several lines")
}

func TestWindowsCropWrapAndAllowForRounding(t *testing.T) {
	warns(t, expect(t, "x,y\n1,1\n2,3\n9,1\n", options{Window: box(4, 4), Crop: true}, 1, 1, 2, 3), "1 of 3")
	torus := testkit.Must(window.NewBox([]float64{0, 0}, []float64{4, 4}, true, false))
	expect(t, "x,y\n-1,1\n9,4\n", options{Window: torus}, 3, 1, 1, 4)
	warns(t, expect(t, "x,y\n16.877,1.125\n2.5,3.25\n", options{Window: box(16.8768, 4)}, 16.8768, 1.125, 2.5, 3.25), "rounding")
	_, err := read(t, "x,y\n16.878,1.125\n2.5,3.25\n", options{Window: box(16.8768, 4), Syntax: "shell"})
	testkit.Refused(t, err, "1 of 2 points", "--crop")
	// Whole numbers are not taken to be uncertain by a half.
	expect(t, "x\n1\n2\n3\n4\n", options{Window: box(3.5), Crop: true}, 1, 2, 3)

	disc := testkit.Must(window.NewBall([]float64{0, 0}, 1))
	p := testkit.Must(read(t, "x,y\n0.866,0.5\n0.7071,-0.7072\n", options{Window: disc, Crop: true}))
	q := testkit.Must(read(t, "x,y\n0.866,0.5\n0.7072,-0.7072\n", options{Window: disc, Crop: true}))
	if p.Len() != 2 || q.Len() != 1 {
		t.Errorf("kept %d and %d points by the circle, want 2 and 1", p.Len(), q.Len())
	}
}

// A long file crosses many blocks, at every place in its rows.
func TestLongFilesOnAnyThreads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	var want []float64
	text.WriteString("note,x,y\r\n")
	for i := range 60000 {
		x, y := random.NormFloat64(), random.ExpFloat64()*1e-7
		want = append(want, x, y)
		fmt.Fprintf(&text, "%s,%v,%.18e\r\n", []string{"a", "\"b\r\nc\"", "é"}[i%3], x, y)
	}
	expect(t, compressed(text.String()), options{}, want...)
	path, bad := save(t, "long", text.String()), save(t, "bad", text.String()+"a,1,oops\r\n"+text.String())
	for threads := 1; threads <= 3; threads++ {
		ctx := job.WithThreads(context.Background(), threads)
		if p := testkit.Must(pointio.Read(ctx, path, options{})); !slices.Equal(p.Coords(), want) {
			t.Errorf("%d threads give other points", threads)
		}
		_, err := pointio.Read(ctx, bad, options{})
		testkit.Refused(t, err, "line 80002:", "oops")
	}
}

func TestMeasuredFilesLoadUnedited(t *testing.T) {
	for _, c := range []struct {
		name    string
		columns []string
		n, dim  int
	}{{"midas_grains.csv", nil, 915, 3}, {"niti_centres.csv", nil, 1960, 3}, {"steel_ebsd.txt", nil, 4587, 2}, {"niti_generators.txt", []string{"1", "2", "3"}, 1966, 3}} {
		p, err := pointio.Read(context.Background(), testkit.Measured(t, c.name), options{Columns: c.columns})
		if err != nil || p.Len() != c.n || p.Dim() != c.dim {
			t.Errorf("%s: %v, %v", c.name, p, err)
		}
	}
}
