// Package model samples point processes and gives their exact theory.
//
// A model is a plain struct of parameters, which the package's functions take:
// [Sample] and [NewSampler] draw from it in any window, and [KFunction],
// [PairCorrelation], [StructureFactor], [NumberVariance], [BraggPeaks],
// [LambdaMetric] and [TauMetric] give its theory. Asking for theory that is not
// known is an error of the kind job.ErrUnsupported.
//
// A lattice model's lengths are in lattice spacings, and its Intensity sets
// the scale; all other lengths and wave numbers are in the window's units.
package model
