package pointio

import (
	"bufio"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

// Write saves p so that Read gives exactly its coordinates. A path ending in
// .npy gives an N × d array, without the window, labels and weights. Any other
// gives text with those and the comments,
// separated by tabs for .tsv, spaces for .txt and .dat,
// and otherwise commas. A further .gz compresses the file, which appears whole or
// not at all.
func Write(ctx context.Context, path string, p *pattern.Pattern, comments ...string) error {
	if p == nil {
		return fault.Input("no pattern was given")
	}
	name, compress := strings.CutSuffix(strings.ToLower(path), ".gz")
	write := func(w io.Writer) error { return WriteText(ctx, w, p, comments...) }
	switch extension := filepath.Ext(name); extension {
	case ".npy":
		write = func(w io.Writer) error { return writeNPY(ctx, w, p) }
	case ".tsv":
		write = func(w io.Writer) error { return writeText(ctx, w, p, '\t', comments) }
	case ".txt", ".dat":
		write = func(w io.Writer) error { return writeText(ctx, w, p, ' ', comments) }
	case ".xlsx", ".xls", ".xyz", ".extxyz", ".dump", ".lammpstrj", ".npz", ".json", ".html", ".zip", ".parquet", ".geojson", ".pdb", ".gro", ".vasp":
		return fault.Input("points cannot be written as %s; end the name in .csv, .tsv, .txt or .npy", extension)
	}
	return WriteFile(path, func(w io.Writer) error {
		if !compress {
			return write(w)
		}
		packed := gzip.NewWriter(w)
		return fault.First(write(packed), packed.Close())
	})
}

// Unwritten returns a warning if a file of that name would lose the pattern's labels or weights.
func Unwritten(path string, p *pattern.Pattern) []string {
	marks := markNames(p)
	if marks == nil || !strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".npy") {
		return nil
	}
	return []string{fmt.Sprintf("a .npy file holds the coordinates alone; to keep the %ss, write a .csv file", strings.Join(marks, "s and "))}
}

// WriteText writes p to w as Write does to a .csv file.
func WriteText(ctx context.Context, w io.Writer, p *pattern.Pattern, comments ...string) error {
	if p == nil {
		return fault.Input("no pattern was given")
	}
	return writeText(ctx, w, p, ',', comments)
}

// batch is the number of coordinates written at a time: whole points in any dimension.
const batch = 6 << 10

func writeText(ctx context.Context, w io.Writer, p *pattern.Pattern, separator byte, comments []string) error {
	head, err := ownLines(p)
	if err != nil {
		return err
	}
	for _, comment := range comments {
		for part := range strings.FieldsFuncSeq(comment, func(r rune) bool { return r < ' ' }) {
			head = append(head, "#  "+part) // two spaces, so that none can pass for a line of ours
		}
	}
	cells, err := labelCells(p.Labels().Names)
	if err != nil {
		return err
	}
	d, codes, weights := p.Dim(), p.Labels().Codes, p.Weights()
	head = append(head, strings.Join(slices.Concat(axisNames[:d], markNames(p)), string(separator)), "")
	text := []byte(strings.Join(head, "\n"))
	for i := range p.Len() {
		for _, v := range p.Coords()[i*d:][:d] {
			text = append(strconv.AppendFloat(text, v, 'g', -1, 64), separator)
		}
		if cells != nil {
			text = append(append(text, cells[codes[i]]...), separator)
		}
		if weights != nil {
			text = append(strconv.AppendFloat(text, weights[i], 'g', -1, 64), separator)
		}
		text[len(text)-1] = '\n'
		if len(text) < 64<<10 {
			continue
		}
		if _, err := w.Write(text); err != nil || ctx.Err() != nil {
			return fault.First(err, ctx.Err())
		}
		text = text[:0]
	}
	_, err = w.Write(text)
	return fault.First(err, ctx.Err())
}

var bareLabel = lazily(`^[\pL\d_][\pL\d_.+-]*$`)

// labelCells returns each label as a cell, in quotes unless it is a plain word.
func labelCells(names []string) (cells []string, err error) {
	const longest = 1000 // bytes; quotes are looked for over 4096
	seen := map[string]string{}
	for _, name := range names {
		cell := cellOf(name)
		if other, taken := seen[cell]; taken {
			return nil, fault.Input("the labels %.40q and %.40q differ only in blanks, which a table does not keep; rename one", other, name)
		}
		if len(cell) > longest {
			return nil, fault.Input("the label %.40q is longer than the limit of %d bytes; shorten it", name, longest)
		}
		seen[cell] = name
		if !bareLabel().MatchString(cell) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		cells = append(cells, cell)
	}
	return cells, nil
}

// WriteFile makes the file at path from what write writes. The file appears
// whole or not at all: if write fails, any earlier file stays as it was.
func WriteFile(path string, write func(io.Writer) error) (err error) {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	// A device or a pipe is written as it is, since renaming would replace it.
	name, flags := target, os.O_WRONLY
	old, _ := os.Stat(target)
	if old == nil || old.Mode().IsRegular() {
		name, flags = filepath.Join(filepath.Dir(target), fmt.Sprintf(".hyperlat-%x.tmp", rand.Uint64())), os.O_WRONLY|os.O_CREATE|os.O_EXCL
	}
	file, err := os.OpenFile(name, flags, 0o666)
	if err != nil {
		return fileError("write", path, err)
	}
	defer file.Close()
	if name != target {
		defer os.Remove(name)
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	failure := write(buffered)
	if err = buffered.Flush(); err == nil && failure != nil { // a failed write fails the flush too
		return failure
	}
	if err == nil && name != target {
		if old != nil {
			_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
		}
		if err = fault.First(file.Sync(), file.Close()); err == nil {
			err = os.Rename(name, target)
		}
	}
	if err != nil {
		return fileError("write", path, err)
	}
	return nil
}
