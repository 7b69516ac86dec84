// Package pointio reads and writes point patterns.
//
// Read takes delimited text in the forms that instruments, spreadsheets and
// scripts save it, NumPy's .npy, Excel's .xlsx, extended XYZ and LAMMPS dumps,
// each also under gzip. It finds the format from the content. Whatever it cannot
// read with certainty is an error that names the line and the option to use.
//
// Write saves text or .npy that reads back exactly. The text carries the window.
package pointio
