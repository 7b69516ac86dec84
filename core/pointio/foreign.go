package pointio

import (
	"archive/zip"
	"bytes"
	"path"
	"regexp"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// foreign is a format that people try, and that is not read.
type foreign struct {
	what, how string
	// mayBeTable says that its points may be read rightly as a table of text.
	mayBeTable bool
}

// refusal returns the error for the file at a path, which it puts into the line to type.
func (f *foreign) refusal(file string) error {
	if f.how == asField {
		return fault.Input("the file is %s, not a list of points; %s", f.what, f.how)
	}
	return fault.Input("the file is %s, which hyperlat does not read; %s", f.what, strings.ReplaceAll(f.how, "FILE", strconv.Quote(file)))
}

// The ways to convert a file.
const (
	byASE        = "convert it with ASE: ase convert FILE atoms.extxyz"
	byOVITO      = "export it from OVITO as a LAMMPS dump or XYZ"
	byMDAnalysis = "in Python, take a frame with hl.Pattern(MDAnalysis.Universe(FILE).trajectory[-1]), or give the whole trajectory to an estimator"
	byGROMACS    = "convert it with GROMACS: gmx trjconv -f FILE -s RUN.tpr -o frames.gro"
	byGSD        = "in Python, take a frame with hl.Pattern(gsd.hoomd.open(FILE)[-1]), or give the whole trajectory to an estimator"
	byPymatgen   = "in Python, use hl.Pattern(pymatgen.core.Structure.from_file(FILE)) or hl.Pattern(ase.io.read(FILE))"
	byGDAL       = "convert it with GDAL: ogr2ogr points.geojson FILE"
	byMeshio     = `save its points from Python: numpy.save("points.npy", meshio.read(FILE).points)`
	byUnpacking  = "unpack it first; only gzip and bzip2 are read directly"
	asField      = "read it as a field, with read_field or the commands analyze, field and centers, or " + asImage
	asImage      = "find the centres of the objects in it first, as with ImageJ's Analyze Particles, and save those as CSV"
	asGrains     = "its rows are pixels, so find the grains first, as with MTEX, and save their centroids as CSV"
)

// binaryFormats lists formats by bytes at a place near their start.
var binaryFormats = []struct {
	at    int
	magic string
	foreign
}{
	{0, "\xd0\xcf\x11\xe0", foreign{what: "an old .xls or an encrypted workbook", how: "save it from Excel or LibreOffice as .xlsx or CSV"}},
	{0, "\x89HDF", foreign{what: "HDF5", how: `save the array of positions from Python: numpy.save("points.npy", h5py.File(FILE)[NAME])`}},
	{0, "CDF\x01", foreign{what: "NetCDF", how: byOVITO + ", or save the array of positions as .npy"}},
	{0, "CDF\x02", foreign{what: "NetCDF", how: byOVITO + ", or save the array of positions as .npy"}},
	{0, "MATLAB 5.0 MAT", foreign{what: "a MATLAB .mat file", how: "save the points with writematrix, or load them with scipy.io.loadmat"}},
	{0, "MATLAB 7.3 MAT", foreign{what: "a MATLAB .mat file", how: "save the points with writematrix, or load them with h5py"}},
	{0, "ARROW1", foreign{what: "Arrow or Feather", how: "convert it with pandas: read_feather(FILE).to_parquet(NAME)"}},
	{0, "X\n\x00\x00\x00", foreign{what: "an R object (.rds)", how: "load it in R with readRDS, and save it with hl_write or write.csv"}},
	{0, "RDX2\n", foreign{what: "R data (.RData)", how: "load it in R, and save the points with hl_write or write.csv"}},
	{0, "RDX3\n", foreign{what: "R data (.RData)", how: "load it in R, and save the points with hl_write or write.csv"}},
	{0, "\x80\x02", foreign{what: "a Python pickle", how: "load it in Python, and save the points with numpy.save"}},
	{0, "\x80\x03", foreign{what: "a Python pickle", how: "load it in Python, and save the points with numpy.save"}},
	{0, "\x80\x04\x95", foreign{what: "a Python pickle", how: "load it in Python, and save the points with numpy.save"}},
	{0, "\x80\x05\x95", foreign{what: "a Python pickle", how: "load it in Python, and save the points with numpy.save"}},
	{0, "\xdf\x65\xdf\x65\xdf\x65\xdf\x65", foreign{what: "a GSD file of HOOMD-blue", how: byGSD + "; or " + byOVITO}},
	{4, "CORD", foreign{what: "a DCD trajectory", how: byMDAnalysis}},
	{0, "\x00\x00\x07\xcb", foreign{what: "an XTC trajectory", how: byMDAnalysis + "; or " + byGROMACS}},
	{0, "\x00\x00\x07\xe7", foreign{what: "an XTC trajectory", how: byMDAnalysis + "; or " + byGROMACS}},
	{0, "\x00\x00\x07\xc9", foreign{what: "a TRR trajectory", how: byMDAnalysis + "; or " + byGROMACS}},
	{0, "- of Ulm", foreign{what: "an ASE trajectory", how: byASE}},
	{0, "LammpS RestartT", foreign{what: "a LAMMPS restart file", how: "convert it with LAMMPS: lmp -restart2data FILE atoms.data"}},
	{8, "DUMPATOM", foreign{what: "a binary LAMMPS dump", how: "convert it with LAMMPS's binary2txt"}},
	{8, "DUMPCUSTOM", foreign{what: "a binary LAMMPS dump", how: "convert it with LAMMPS's binary2txt"}},
	{0, "\x00\x00\x27\x0a", foreign{what: "a shapefile", how: byGDAL}},
	{0, "SQLite format 3", foreign{what: "a GeoPackage or another SQLite database", how: byGDAL + ", or export the table as CSV"}},
	{0, "LASF", foreign{what: "a LAS point cloud", how: "convert it with PDAL: pdal translate FILE points.csv"}},
	{0, "ply\nformat binary", foreign{what: "binary PLY", how: byMeshio}},
	{0, "ply\r\nformat binary", foreign{what: "binary PLY", how: byMeshio}},
	{0, "# vtk DataFile", foreign{what: "VTK", how: byMeshio}},
	{0, "SIMPLE  =", foreign{what: "FITS", how: "save its table as CSV, with astropy.table.Table.read(FILE).write(NAME)"}},
	{0, "II*\x00", foreign{what: "a TIFF image", how: asField}},
	{0, "MM\x00*", foreign{what: "a TIFF image", how: asField}},
	{0, "II+\x00", foreign{what: "a TIFF image", how: asField}},
	{0, "\x89PNG", foreign{what: "a PNG image", how: asField}},
	{0, "\xff\xd8\xff", foreign{what: "a JPEG image", how: asField}},
	{208, "MAP \x44", foreign{what: "an MRC image", how: asImage}},
	{0, "Iout\x00", foreign{what: "an ImageJ selection", how: "measure it in ImageJ, and save the results as CSV"}},
	{0, "\xfd7zXZ", foreign{what: "compressed with xz", how: byUnpacking}},
	{0, "\x28\xb5\x2f\xfd", foreign{what: "compressed with zstd", how: byUnpacking}},
	{0, "7z\xbc\xaf", foreign{what: "a 7z archive", how: byUnpacking}},
	{0, "Rar!\x1a", foreign{what: "a RAR archive", how: byUnpacking}},
	{257, "ustar", foreign{what: "a tar archive", how: "unpack it first"}},
	{0, "%PDF-", foreign{what: "a PDF", how: "copy the table from it, and save that as CSV"}},
}

// refuseBinaryFormat returns an error that names the format of a file that starts so, if it is foreign.
func refuseBinaryFormat(start []byte, file string) error {
	for _, f := range binaryFormats {
		if bytes.HasPrefix(start[min(f.at, len(start)):], []byte(f.magic)) {
			return f.refusal(file)
		}
	}
	return nil
}

var cif = foreign{what: "CIF", how: byPymatgen + "; or " + byASE}

// textFormats lists formats of text by a mark near their start. The numbers in
// many would pass for a table, though they are fractions, matrices or pixels.
var textFormats = []struct {
	mark func() *regexp.Regexp
	foreign
}{
	{lazily(`(?m)^#UBI:`), foreign{what: "an ImageD11 grain map", how: "its positions are in comments, so take them out: grep '^#translation:' FILE | cut -d: -f2 > grains.txt"}},
	{lazily(`(?m)^\s*(_cell[_.]length_a|_atom_site[_.]\w+|_entry\.id)\s`), cif},
	{lazily(`\ANumber of particles\s*=`), foreign{what: "an AtomEye CFG file", how: byASE}},
	{lazily(`(?m)^\s*(PRIMVEC|PRIMCOORD)\b`), foreign{what: "XSF", how: byASE}},
	{lazily(`(?m)^\s*(OUTER LOOP: X|Cube file from|Cubefile created)`), foreign{what: "a Gaussian cube file", how: byASE}},
	{lazily(`\A\s*vasp\.\d`), foreign{what: "VASP's OUTCAR", how: "read the CONTCAR or XDATCAR beside it, or " + byASE}},
	{lazily(`(?mi)^\s*(ATOMIC_POSITIONS\b|&(control|system)\s*$|%block\s+(lattice|positions)_|lattice_vector\s+[-\d])`), foreign{what: "the input of an electronic-structure program", how: byASE}},
	{lazily(`(?m)^@<TRIPOS>|^[ \d]{12,}V[23]000\s*$`), foreign{what: "a MOL, MOL2 or SDF file", how: "convert it with Open Babel: obabel FILE -O atoms.xyz"}},
	{lazily(`\ALAMMPS \(\d`), foreign{what: "a LAMMPS log", how: "it holds no positions, so read a dump or a data file"}},
	{lazily(`\AChannel Text File`), foreign{what: "an EBSD map (.ctf)", how: asGrains}},
	{lazily(`(?m)^# (TEM_PIXperUM|NCOLS_ODD)`), foreign{what: "an EBSD map (.ang)", how: asGrains}},
	{lazily(`(?i)\A\s*<(!doctype html|html)`), foreign{what: "a web page", how: "download the raw file instead"}},
	{lazily(`\A\s*(<\?xml[^>]*>\s*)?<(kml|gpx)\b`), foreign{what: "KML or GPX", how: byGDAL}},
	{lazily(`\A\s*(<\?xml[^>]*>\s*)?<VTKFile`), foreign{what: "VTK", how: byMeshio}},
	{lazily(`\A\s*(<\?xml[^>]*>\s*)?<(hoomd|galamost)_xml`), foreign{what: "a HOOMD or GALAMOST XML file", how: byOVITO}},
	{lazily(`\A\s*<\?xml`), foreign{what: "XML", how: "export the points as CSV from the program that wrote it"}},
	{lazily(`\Aversion https://git-lfs`), foreign{what: "a Git LFS pointer", how: "fetch the data with git lfs pull"}},
	{lazily(`\A.*\n\s*[012] +[0-7]\b.*\n(( +[-+\d.E]+){3} *\n){3} *[A-Za-z]`), foreign{"a DL_POLY configuration", byASE, true}},
	{lazily(`\Aply\s`), foreign{"PLY", byMeshio, true}},
	{lazily(`\A(OFF\s|\$MeshFormat|solid .*\n\s*facet )`), foreign{what: "a mesh", how: byMeshio}},
	{lazily(`(?m)^v( +[-\d.eE+]+){3}`), foreign{"a Wavefront OBJ mesh", byMeshio, true}},
	{lazily(`\A# \.PCD v`), foreign{"a PCD point cloud", "convert it with Open3D or pcl_convert_pcd_ascii_binary, and save x, y and z as CSV", true}},
}

// textFormat returns the foreign format of a text of that name that starts so, or nil.
func textFormat(name string, start []byte) *foreign {
	if strings.HasSuffix(name, ".cif") { // Its cell may come after pages of citations.
		return &cif
	}
	start = bytes.TrimPrefix(start[:min(len(start), 2048)], []byte("\ufeff"))
	for i, f := range textFormats {
		if f.mark().Match(start) {
			return &textFormats[i].foreign
		}
	}
	return nil
}

// refuseArchive names what a zip archive holds in place of a workbook.
func refuseArchive(archive *zip.Reader, file string) error {
	f := foreign{what: "a zip archive", how: "unpack it first"}
	for _, part := range archive.File {
		switch name := strings.ToLower(part.Name); {
		case path.Ext(name) == ".npy":
			f = foreign{what: "a NumPy .npz archive", how: `save the array of positions alone: numpy.save("points.npy", numpy.load(FILE)[NAME])`}
		case name == "content.xml":
			f = foreign{what: "an OpenDocument file (.ods)", how: "save it from LibreOffice as .xlsx or CSV"}
		case name == "xl/workbook.bin":
			f = foreign{what: "a binary workbook (.xlsb)", how: "save it from Excel as .xlsx or CSV"}
		case path.Ext(name) == ".shp" || path.Ext(name) == ".kml":
			f = foreign{what: "a zipped shapefile or KML", how: byGDAL}
		}
	}
	return f.refusal(file)
}
