// Package outfile keeps what is written from passing for something else: a file for
// another format, or a cell of a table for a spreadsheet's formula.
package outfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// formats are the extensions by which people and programs know a format. Others are free.
var formats = strings.Fields(`.csv .tsv .txt .dat .npy .npz .json .html .htm .svg .gz .zip .xlsx .xls .ods
	.png .jpg .jpeg .gif .bmp .webp .tif .tiff .pdf .eps .ps .docx .doc .pptx .md .tex .ipynb .xml .yaml .yml
	.rds .rdata .pkl .pickle .mat .h5 .hdf5 .parquet .geojson .shp .xyz .extxyz .dump .lammpstrj .pdb .gro .vasp .cif .gsd`)

// CheckName refuses a path that ends in the extension of a format other than those allowed.
func CheckName(path, what string, allowed ...string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if !slices.Contains(formats, extension) || slices.Contains(allowed, extension) {
		return nil
	}
	return fmt.Errorf("%s cannot be written as %s; end the name in %s", what, extension, strings.Join(allowed, ", "))
}

// CheckPointName is CheckName for a file of points, which may be compressed.
func CheckPointName(path string) error {
	return CheckName(strings.TrimSuffix(strings.ToLower(path), ".gz"), "points", ".csv", ".tsv", ".txt", ".dat", ".npy")
}

// Defuse puts an apostrophe before a cell that a spreadsheet would run as a formula.
func Defuse(cell string) string {
	text := strings.Trim(cell, ` "`)
	if len(text) < 2 || !strings.ContainsRune("=+-@", rune(text[0])) {
		return cell
	}
	// A number may be the last of a tuple, or the end of a sentence.
	if _, err := strconv.ParseFloat(strings.TrimRight(text, ")]}."), 64); err == nil {
		return cell
	}
	return "'" + cell
}

// DefuseLine applies Defuse to each cell but the first of a line of free text, as a
// spreadsheet would cut it at commas or at semicolons.
func DefuseLine(line string) string {
	for _, separator := range []string{",", ";"} {
		cells := strings.Split(line, separator)
		for i := 1; i < len(cells); i++ {
			cells[i] = Defuse(cells[i])
		}
		line = strings.Join(cells, separator)
	}
	return line
}
