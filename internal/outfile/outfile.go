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
// A writer of one of these passes it to CheckName as allowed.
var formats = strings.Fields(`
	.csv .tsv .txt .dat .xlsx .xlsm .xlsb .xls .ods .parquet .pq .feather .arrow .orc .avro .sqlite .db
	.npy .npz .h5 .hdf5 .hdf .h5md .nc .zarr .mat .rds .rda .rdata .pkl .pickle .sav .dta .fits .jld2 .pt
	.json .jsonl .ndjson .xml .yaml .yml .toml
	.html .htm .svg .pdf .eps .ps .docx .doc .odt .rtf .pptx .md .tex .ipynb
	.png .jpg .jpeg .gif .bmp .webp .tif .tiff .stk .pgm .ppm .mrc .nii .nrrd .mha .mhd .dcm .roi
	.gz .bz2 .xz .zst .lz4 .zip .tar .tgz .7z .rar
	.geojson .geojsons .geojsonl .topojson .shp .dbf .gpkg .kml .kmz .gpx .gml .fgb .las .laz .e57 .pcd
	.xyz .extxyz .dump .lammpstrj .lmp .lammps .pdb .pqr .gro .vasp .poscar .cif .mmcif .gsd .dcd .xtc .trr
	.traj .xsf .cube .cfg .mol .mol2 .sdf .psf
	.vtk .vtu .vti .vtp .vtr .vts .vtm .pvd .vtkhdf .xdmf .xmf .stl .ply .obj .off .gltf .glb .3mf .dxf
	.step .stp .msh .mesh .geo .inp .exo .pov .tess .tesr .seeds .weights .dream3d .ang .ctf`)

// vaspNames are the names by which VASP's files are known, which have no extension.
var vaspNames = []string{"poscar", "contcar", "xdatcar"}

// CheckName refuses a path that is named as a file of a format other than those allowed.
func CheckName(path, what string, allowed ...string) error {
	name := strings.ToLower(filepath.Base(path))
	format := filepath.Ext(name)
	if slices.Contains(vaspNames, name) {
		format = strings.ToUpper(name)
	} else if !slices.Contains(formats, format) || slices.Contains(allowed, format) {
		return nil
	}
	return fmt.Errorf("%s cannot be written as %s; end the name in %s", what, format, strings.Join(allowed, ", "))
}

// CheckPointName is CheckName for a file of points, which may be compressed.
func CheckPointName(path string) error {
	return CheckName(strings.TrimSuffix(strings.ToLower(path), ".gz"), "points", ".csv", ".tsv", ".txt", ".dat", ".npy", ".xyz", ".extxyz")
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
