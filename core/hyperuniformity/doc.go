// Package hyperuniformity asks whether a pattern's structure factor S(k)
// vanishes at the origin, and how fast.
//
// Verdict answers that in one of five words, with the numbers behind it, and
// VerdictPooled does so for several samples or the frames of a trajectory.
// Series gives it along a parameter, and Spreadability the curve that judges
// quasicrystals. The functions that start with Field take images and other fields.
//
// Test is the likelihood-ratio test of Klatt, Last and Henze, extended to
// windows that are not periodic, and Exponent estimates α in S(k) ~ |k|^α.
// PowerStudy measures how often the test or the verdict rejects a model.
//
// No finite sample proves hyperuniformity. It can be ruled out, and otherwise
// S(0) is only bounded from above.
package hyperuniformity
