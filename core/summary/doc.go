// Package summary estimates the summaries of a point pattern in real space:
// Ripley's K and L, the pair correlation g, the nearest-neighbour distribution
// G, the empty-space function F and the number variance; Fry plots and nearest-neighbour angles, which show
// anisotropy; and counts in boxes and along the axes, which show trends.
//
// Here N is the number of points, W the window, c(h) = |W ∩ (W + h)| its set
// covariance and b the distance to its boundary. Distances are in the data's
// units, and their defaults scale with the mean spacing. Every estimator but
// AxisCounts assumes that the pattern is stationary.
//
// Only NumberVariance uses a pattern's weights. Package pool averages every
// estimator over several patterns.
package summary
