// Package hyperuniformity asks whether a pattern's structure factor S(k)
// vanishes at the origin, and how fast.
//
// Test is the likelihood-ratio test of Klatt, Last and Henze, extended to
// windows that are not periodic; TestPooled applies it to several samples at
// once, and PowerStudy measures how often it rejects a model. Exponent
// estimates α in S(k) ~ |k|^α.
//
// The test's null hypothesis is hyperuniformity. It can show that a pattern is
// not hyperuniform, and otherwise it only bounds S(0) from above.
package hyperuniformity
