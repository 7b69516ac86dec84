// Package specimens makes simulated patterns and images whose answers are known, for the tests and studies.
package specimens
