package pointio_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pointio"
)

// fuzz checks that any content gives an error that is not our fault, or a
// pattern that survives being written and read.
func fuzz(f *testing.F, name string, prepare func([]byte) []byte, seeds ...string) {
	for i, seed := range seeds {
		f.Add([]byte(seed), uint8(0))
		f.Add([]byte(seed), uint8(i+1))
	}
	choices := []options{{}, {Columns: []string{"1", "0"}}, {Columns: []string{"x"}}, {Decimal: ","}, {Frame: new(-1)}, {Window: box(9, 9), Crop: true}, {Frame: new(1)},
		{Label: "kind", Weight: "mass"}, {Label: "0", Weight: "1", Skip: 1}, {Label: "1", FrameColumn: "0", Frame: new(0)}}
	f.Setenv("HYPERLAT_MAX_MEMORY", "200M")
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		if prepare != nil {
			content = prepare(content)
		}
		p, err := pointio.ReadBytes(name, content, choices[int(choice)%len(choices)])
		if errors.Is(err, job.ErrInternal) {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		var text bytes.Buffer
		if err := pointio.WriteText(context.Background(), &text, p); errors.Is(err, job.ErrInput) && p.Labels().Names != nil {
			return // a label that is too long
		} else if err != nil {
			t.Fatal(err)
		}
		if q, err := pointio.ReadBytes("", text.Bytes(), options{}); err != nil || !slices.Equal(q.Coords(), p.Coords()) || !slices.Equal(q.Labels().Codes, p.Labels().Codes) {
			t.Fatalf("%s came back as %v, %v", &text, q, err)
		}
	})
}

func FuzzDelimited(f *testing.F) {
	fuzz(f, "a.csv", nil, clean, compressed(clean), "\xff\xfex\x00\n\x001\x00\n\x002\x00", "sep=;\nT\r\n\"\";\"X (\xb5m)\";pos_y\r\nmm;mm\r\n\"a\nb\";1,5;1.000,5\r\nTotal;2;3",
		"% a\n# id X_1 X_2\n1 1.0D+00 2 # b\n2 3 4\n", ",0,1\n0,1.5,2\n1,3,4\n", "\"a\" \"b\"\n\"1\" 2 3\n\"2\" 4 5\n", "x\n1,5\n3\n",
		"# hyperlat points format 1\n# window: {\"type\":\"mask\",\"shape\":[2,2],\"spacing\":[1],\n# window: \"runs\":[1,3]}\nx,y\n1.5,1.5\n",
		"# hyperlat points format 1\n# window: {\"type\":\"ball\",\"center\":[0,0],\"radius\":1}\nx,y\n0.707,0.708\n")
}

func FuzzNPY(f *testing.F) {
	fuzz(f, "a.npy", func(content []byte) []byte {
		if err := pointio.ReadMaskBytes(content); errors.Is(err, job.ErrInternal) {
			panic(err)
		}
		return content
	}, fixture("plain.npy"), fixture("int16.npy"), fixture("structured.npy"), fixture("fortran_big_endian.npy"), fixture("mask_fortran.npy"),
		fixture("tables/fields.npy"), fixture("tables/frames.npy"), fixture("tables/frames_fortran.npy"))
}

func FuzzXYZ(f *testing.F) {
	fuzz(f, "a.xyz", nil, extended, extended+extended, "2\n\nC 1.5 2 3\nH 4 5 6\n", "2\nLattice=[[4,0,0],[0,8,0],[0,0,2]] pbc=[T,F,F] Origin=\"1 0 0\"\nNi 2 4 1\nTi 0 0 1\n")
}

func FuzzLAMMPS(f *testing.F) {
	const atoms = "id xs ys zs\n1 0.5 0.5 0.5\n2 0.25 0 0"
	fuzz(f, "a.dump", nil, dump(tilted, atoms), dump(upright, "x y\n0 1\n1 1")+dump(upright, atoms), dump("abc origin pp pp pp\n4 0 0 1\n-1 8 0 0\n2 1 2 0", atoms))
}

// FuzzXLSX varies the XML inside a workbook, since a varied archive only fails its checksums.
func FuzzXLSX(f *testing.F) {
	book := workbook(sheet)
	var names, parts []string
	for _, part := range testkit.Must(zip.NewReader(strings.NewReader(book), int64(len(book)))).File {
		if strings.Contains(part.Name, "workbook") || strings.Contains(part.Name, "sheet") || strings.Contains(part.Name, "Strings") || part.Name == "_rels/.rels" {
			names, parts = append(names, part.Name), append(parts, string(testkit.Must(io.ReadAll(testkit.Must(part.Open())))))
		}
	}
	fuzz(f, "a.xlsx", func(content []byte) []byte {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for i, part := range bytes.SplitN(content, []byte{0}, len(names)) {
			testkit.Must(testkit.Must(archive.CreateHeader(&zip.FileHeader{Name: names[i]})).Write(part))
		}
		archive.Close()
		return packed.Bytes()
	}, strings.Join(parts, "\x00"))
}

func FuzzPOSCAR(f *testing.F) {
	fuzz(f, "POSCAR", nil, poscarFrame+poscarFrame, fixture("cases/POSCAR"), "Fe C\n1 2 3\n1 0 0\n0 1 0\n0 0 1\n1 1\nSelective\nCart\n0.5 0 0 T T F\n0 0.5 0.5 T T T\n")
}

func FuzzGRO(f *testing.F) { fuzz(f, "a.gro", nil, thrice(groFrame), fixture("ase/tilted.gro")) }

func FuzzPDB(f *testing.F) { fuzz(f, "a.pdb", nil, thrice(pdbFrame), fixture("cases/atoms.pdb")) }

func FuzzLAMMPSData(f *testing.F) {
	fuzz(f, "a.data", nil, dataFile, fixture("cases/lammps.data"), fixture("ase/atomic.data"))
}

func FuzzGeoJSON(f *testing.F) {
	fuzz(f, "a.geojson", nil, features, fixture("cases/points.geojson"), `[{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2,3]}]}]`)
}

func FuzzParquet(f *testing.F) {
	fuzz(f, "a.parquet", nil, fixture("tables/snappy.parquet"), fixture("tables/zstd.parquet"), fixture("tables/geo.parquet"),
		fixture("faults/lz4_codec.parquet"), fixture("faults/null_point.parquet"), fixture("faults/geometry_type.parquet"))
}

// FuzzTables starts from tables with footers, legends, frames and labels.
func FuzzTables(f *testing.F) {
	seeds := []string{"# hyperlat points format 2\n# window: {\"type\":\"box\",\"lower\":[0],\"upper\":[9]}\n# marks: label weight\n# labels: [\"a\"]\nx,label,weight\n1,a,2\n"}
	for _, name := range []string{"side_by_side.csv", "elyra.txt", "oim_grains.txt", "trackmate.csv", "trackpy_frames.csv", "xy_class.dat", "packing_preamble.dat", "forest.csv"} {
		seeds = append(seeds, fixture("cases/"+name))
	}
	fuzz(f, "a.csv", nil, seeds...)
}
