package pointio_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

// streamed returns what the chunks of a file hold, and their number.
func streamed(t *testing.T, path string, opt options) (all struct {
	coords, weights  []float64
	labels, warnings []string
}, count int, err error) {
	defer func(before int) { *pointio.ChunkRows = before }(*pointio.ChunkRows)
	*pointio.ChunkRows = 2
	ctx := parallel.WithThreads(t.Context(), 1)
	chunks, err := pointio.ReadChunks(ctx, path, opt)
	if err != nil {
		return all, 0, err
	}
	err = chunks.Each(ctx, func(p *pattern.Pattern) error {
		all.coords, all.weights = append(all.coords, p.Coords()...), append(all.weights, p.Weights()...)
		all.labels, all.warnings, count = append(all.labels, labelOfEach(p)...), append(all.warnings, p.Warnings()...), count+min(p.Len(), 1)
		return nil
	})
	return all, count, err
}

func labelOfEach(p *pattern.Pattern) (labels []string) {
	for _, code := range p.Labels().Codes {
		labels = append(labels, p.Labels().Names[code])
	}
	return labels
}

func TestChunksHoldWhatReadGives(t *testing.T) {
	table := "name x y w\n" + lines(9000, func(i int, u func() float64) []any { return []any{"ab"[i%2 : i%2+1], 10 * u(), 10 * u(), u()} })
	whole := testkit.Must(pointio.Read(t.Context(), save(t, "all.txt", table), options{Window: box(10, 10)}))
	own, array := save(t, "own.csv", ""), save(t, "own.npy", "")
	type row struct{ X, Y float64 }
	var groups bytes.Buffer
	writer := parquet.NewGenericWriter[row](&groups, parquet.MaxRowsPerRowGroup(2500))
	for x := range slices.Chunk(whole.Coords(), 2) {
		testkit.Must(writer.Write([]row{{x[0], x[1]}}))
	}
	for _, err := range []error{pointio.Write(t.Context(), own, whole), pointio.Write(t.Context(), array, whole), writer.Close()} {
		testkit.Must(0, err)
	}
	marks := options{Window: box(10, 10), Label: "name", Weight: "w"}
	for path, opt := range map[string]options{
		save(t, "totals.txt", table+"Mean 5 5 0.5\n"): marks,
		save(t, "packed.txt.gz", compressed(table)):   {Window: box(5, 10), Crop: true, Label: "name", Weight: "w"},
		own:   {},
		array: {Window: box(10, 10)},
		save(t, "groups.parquet", groups.String()): {Window: box(10, 10)},
	} {
		want := testkit.Must(pointio.Read(t.Context(), path, opt))
		got, count, err := streamed(t, path, opt)
		if err != nil || count < 2 || !slices.Equal(got.coords, want.Coords()) || !slices.Equal(got.weights, want.Weights()) ||
			!slices.Equal(got.labels, labelOfEach(want)) || !slices.Equal(got.warnings, want.Warnings()) {
			t.Errorf("%s: %d chunks, %d coordinates of %d, warnings %q for %q: %v", path, count, len(got.coords), len(want.Coords()), got.warnings, want.Warnings(), err)
		}
	}
	for _, name := range []string{"fortran_big_endian.npy", "structured.npy", "float32.npy"} {
		want := testkit.Must(pointio.Read(t.Context(), "testdata/"+name, options{}))
		got, _, err := streamed(t, "testdata/"+name, options{Window: want.Window()})
		if err != nil || !slices.Equal(got.coords, want.Coords()) {
			t.Errorf("%s: got %v, want %v: %v", name, got.coords, want.Coords(), err)
		}
	}
}

func TestFaultsOfAStreamedFile(t *testing.T) {
	rows := lines(5000, func(_ int, u func() float64) []any { return []any{u(), u(), 1} })
	table, opt := "x y frame\n"+rows, options{Window: box(1, 1)}
	for words, content := range map[string]string{
		"point 5000, counting from 0": table + "0.5 7 1\n" + rows,
		"line 5002":                   table + "0.5 NaN 1\n" + rows,
		"into frames":                 table + strings.ReplaceAll(rows, " 1\n", " 2\n"),
	} {
		_, _, err := streamed(t, save(t, "bad.txt", content), opt)
		testkit.Refused(t, err, words)
	}
	_, _, err := streamed(t, save(t, "bare.txt", table), options{})
	testkit.Refused(t, err, "needs a window")
}
