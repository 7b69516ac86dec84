// Package field holds images and other fields on a grid of voxels, in one to three
// dimensions, and their second-order statistics.
//
// A Field has two phases, or grey values. SpectralDensity, TwoPointFunction and
// VolumeFractionVariance measure its fluctuations, and Centers turns its particles into a
// pattern. Package pointio reads fields from files, and package hyperuniformity judges them.
package field
