// Package cells divides a window among the points of a pattern, in two or three
// dimensions: into Voronoi and Laguerre cells exactly, and into Johnson–Mehl cells on a
// grid. It finds the Laguerre cells that have given volumes and centroids, estimates the
// typical cell from those that the data alone determine, and gives bond order and Lloyd's
// iteration. docs/cells.md and docs/methods/grains.md have the formulas.
package cells
