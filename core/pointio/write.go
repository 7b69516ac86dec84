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
// .npy gives an N × d array, without the window. Any other gives text with the
// window and the comments, separated by tabs for .tsv, spaces for .txt and .dat,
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
	case ".xlsx", ".xls", ".xyz", ".extxyz", ".dump", ".lammpstrj", ".npz", ".json", ".html", ".zip":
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
	head, err := ownLines(p.Window())
	if err != nil {
		return err
	}
	for _, comment := range comments {
		for part := range strings.FieldsFuncSeq(comment, func(r rune) bool { return r < ' ' }) {
			head = append(head, "#  "+part) // two spaces, so that none can pass for a line of ours
		}
	}
	d := p.Dim()
	head = append(head, strings.Join(axisNames[:d], string(separator)), "")
	if _, err := io.WriteString(w, strings.Join(head, "\n")); err != nil {
		return err
	}
	var text []byte
	for coords := range slices.Chunk(p.Coords(), batch) {
		text = text[:0]
		for i, v := range coords {
			if text = append(strconv.AppendFloat(text, v, 'g', -1, 64), separator); i%d == d-1 {
				text[len(text)-1] = '\n'
			}
		}
		if _, err := w.Write(text); err != nil || ctx.Err() != nil {
			return fault.First(err, ctx.Err())
		}
	}
	return nil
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
