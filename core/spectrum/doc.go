// Package spectrum estimates the structure factor S(k) of a point pattern.
//
// Wave vectors are in radians per unit of length, and S = 1 for a Poisson
// process. ScatteringIntensity is the plain periodogram, which is right on a
// torus. In any other window the edge adds a floor to it at small k, and
// StructureFactor is the one to use. Both return a Spectrum, whose Radial
// method gives means over shells with their standard errors.
package spectrum
