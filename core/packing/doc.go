// Package packing holds rods, discs and spheres with their radii, and the exact second-order
// statistics of the volume that they fill.
//
// A packing of unequal particles may be hyperuniform in its volume, though not in its centres.
// SpectralDensity and VolumeFractionVariance measure that without a raster, and return the results
// of package field. FromCells makes a hyperuniform packing, and package hyperuniformity judges one.
package packing
