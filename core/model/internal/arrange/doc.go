// Package arrange moves points on a torus downhill until statistics of theirs
// meet targets: a spectrum that vanishes, a spectrum of any shape, a hard core,
// and the laws of the distances between neighbours. One optimiser serves all.
//
// Lengths are in about mean spacings, and each loss is weighted so that its
// curvature is about 1 in the directions that it constrains.
package arrange
