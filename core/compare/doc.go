// Package compare fits several families of models to one pattern, tests each by its
// simulations, and names the simplest that fits, or says that none does.
package compare
