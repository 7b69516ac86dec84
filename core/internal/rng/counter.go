package rng

// At returns entry i of the SplitMix64 stream named by key, which must itself
// be random. It lets a sampler draw a part of a pattern again without storing it.
func At(key, i uint64) uint64 { return mix(key + i*golden) }
