// Package compare fits several families of models to one pattern, and ranks them by
// how well their simulations match it, with a charge for each parameter.
package compare
