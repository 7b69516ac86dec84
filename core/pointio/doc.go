// Package pointio reads and writes point patterns.
//
// Read takes tables: delimited text in the forms that instruments, spreadsheets
// and scripts save it, NumPy's .npy, Excel's .xlsx, Parquet and GeoJSON. It takes
// files of atoms: XYZ, LAMMPS dumps and data files, POSCAR, GRO and PDB. Each may
// be under gzip or bzip2. It finds the format from the content. Whatever it cannot read
// with certainty is an error that names the line and the option to use.
//
// Frames reads a trajectory in one pass. FromTable and FromAtoms apply the rules
// for files to data in memory.
//
// Write saves text or .npy that reads back exactly. The text carries the window,
// the labels and the weights.
package pointio
