package pointio_test

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pointio"
)

func TestBadTextIsRefused(t *testing.T) {
	testkit.Slow(t)
	const rows = "1.5,2.5\n3.5,4.5\n5.5,6.5\n"
	shell := options{Syntax: "shell"}
	for _, c := range []struct {
		content string
		opt     options
		words   []string
	}{
		{"", options{}, []string{"no points"}},
		{"x,y\n", options{}, []string{"no row of numbers"}},
		{"a\x00\x00b\x01", options{}, []string{"binary"}},
		{"\x89HDF\r\n", options{}, []string{"HDF5"}},
		{"x,y\n" + rows + "7,\n", options{}, []string{"line 5", "column 1 (y)", "no finite value"}},
		{"x,y\n" + rows + "NaN,1\n", shell, []string{"line 5", "column 1 (x)"}},
		{"x,y\n" + rows + "#N/A,1\n", options{}, []string{"line 5", "#N/A"}},
		{"x,y\n" + rows + "1e999,1\n", options{}, []string{"line 5", "finite"}},
		{"x,y\n" + rows + "0x10,1\n", options{}, []string{"line 5", "0x10"}},
		{"x,y\n" + rows + "7\n", options{}, []string{"line 5", "1 fields"}},
		{"x,y\n" + rows + "7,5,8\n", options{}, []string{"line 5", "3 fields"}},
		{"x,y\n" + rows + "x,y\n" + rows, options{}, []string{"line 5"}},
		{"x,y\nabc,def\n" + rows, options{}, []string{"line 2", "abc"}},
		{"x,y\nNA,NA\n" + rows, options{}, []string{"line 2"}},
		{"x,y\n-,-\n" + rows, options{}, []string{"line 2"}},
		{"a,b\nabc,def\n" + rows, options{Columns: []string{"a", "b"}}, []string{"line 2"}},
		{"NA,NA\n" + rows, options{}, []string{"line 1"}},
		{"1.5,2..5\n" + rows, options{}, []string{"line 1"}},
		{"1.5\n" + rows, options{}, []string{"line 1"}},
		{"x,y,z\n1,2,\n3,4,\n", options{}, []string{"line 2", "(z)"}},
		{"x,y\n1,5,2,5\n3,5,4,5\n", options{}, []string{"line 1", "2 names", "4 fields"}},
		{"x;y\n1,5;2,5\n3.5;4,5\n", options{}, []string{"line 3", "decimal"}},
		{"x\ty\n1,234\t5\n7\t8\n", shell, []string{"line 2", "thousands", "--decimal ."}},
		{"id,x,y\n1,1.5,2\n2,3,4\nMean,2.25,3\n3,5,6\n", options{}, []string{"line 4", "summary"}},
		{"1 1.5 2.5 3.5 4.5\n2 1.5 2.5 3.5 4.5\n", shell, []string{"5 (4.5, …)", "with --columns"}},
		{"1 1.5 2.5 3.5 4.5\n2 1.5 2.5 3.5 4.5\n", options{}, []string{"4 (4.5, …)", "with columns"}},
		{"17 1.5 2.5\n4 3.5 4.5\n", options{Syntax: "r"}, []string{"columns = c(2, 3)"}},
		{"u,v,weight\n1.5,2.5,3.5\n4.5,5.5,6.5\n", options{}, []string{`2 "weight"`}},
		{"x (px),y (px),x (um),y (um)\n1,2,3,4\n5,6,7,8\n", shell, []string{"--columns 'x (px),y (px)'"}},
		{"pos_x,pos_y,center_x,center_y\n1,2,3,4\n5,6,7,8\n", options{}, []string{"not clear"}},
		{"x,y,pos_z\n1,2,3\n5,6,7\n", options{}, []string{"not clear"}},
		{"x,mass\n" + rows, options{}, []string{"not clear"}},
		{"x,y\n" + rows, options{Columns: []string{"x", "q"}}, []string{`"q"`, `1 "y"`}},
		{"x,y\n" + rows, options{Columns: []string{"0", "1"}, Syntax: "shell"}, []string{"no column 0", `1 "x"`}},
		{"x,y\n" + rows, options{Columns: []string{"x", "0"}}, []string{"twice"}},
		{"x,y\n" + rows, options{Window: box(9, 9, 9)}, []string{"2 coordinates", "has 3"}},
		{"x,y\n" + rows, options{Window: box(4, 9)}, []string{"1 of 3", "crop=True"}},
		{"x,y\n" + rows, options{Frame: new(3)}, []string{"frames"}},
		{"x,y\n" + rows, options{Sheet: "a"}, []string{"workbook"}},
		{"x,y\n" + rows, options{Decimal: ";"}, []string{"decimal"}},
		{"# hyperlat points format 3\nx,y\n" + rows, options{}, []string{"format 3", "newer"}},
		{"# hyperlat points format 1\n# window: {\nx,y\n" + rows, options{}, []string{"do not hold a window"}},
		{"x,y\n" + strings.Repeat("1", 1<<20+1), options{}, []string{"line 2", "1 MiB"}},
		{compressed("x,y\n" + strings.Repeat(rows, 9999))[:200], options{}, []string{"cut short"}},
		{strings.Repeat(compressed(strings.Repeat("#"+strings.Repeat(" ", 1<<16)+"\n", 16)), 4000), options{}, []string{"200 times"}},
	} {
		_, err := read(t, c.content, c.opt)
		if testkit.Refused(t, err, c.words...); t.Failed() {
			t.Fatalf("in %.100q", c.content)
		}
	}
}

func TestMissingFilesMemoryAndCancellation(t *testing.T) {
	_, err := pointio.Read(context.Background(), "no such file", options{})
	if testkit.Refused(t, err, "no such file"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v is not fs.ErrNotExist", err)
	}
	_, err = pointio.Read(context.Background(), t.TempDir(), options{})
	testkit.Refused(t, err, "folder")

	path := save(t, "points", strings.Repeat("1.5,2.5\n", 1e5))
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := pointio.Read(ctx, path, options{}); err != context.Canceled {
		t.Errorf("got %v after cancelling", err)
	}
	t.Setenv("HYPERLAT_MAX_MEMORY", "1M")
	if _, err := pointio.Read(context.Background(), path, options{}); !errors.Is(err, job.ErrMemory) {
		t.Errorf("got %v above the memory limit", err)
	}
}
