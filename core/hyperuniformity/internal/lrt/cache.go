package lrt

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
)

// cacheSize bounds the laws that are kept, each of at most 40 KB.
const cacheSize = 256

// cache keeps the laws used most recently. A law is a function of its key, so
// no result depends on what the cache holds.
type cache struct {
	mu      sync.Mutex
	entries []entry // the latest last
}

type entry struct {
	key string
	law *tabulated
}

var laws cache

func lawKey(r, w []float64, draws int) string {
	key := binary.LittleEndian.AppendUint64(nil, uint64(draws))
	for _, v := range slices.Concat(r, w) {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	return string(key)
}

// take removes and returns the law of a key, or nil. The caller holds the lock.
func (c *cache) take(key string) *tabulated {
	i := slices.IndexFunc(c.entries, func(e entry) bool { return e.key == key })
	if i < 0 {
		return nil
	}
	law := c.entries[i].law
	c.entries = slices.Delete(c.entries, i, i+1)
	return law
}

func (c *cache) get(key string) *tabulated {
	c.mu.Lock()
	defer c.mu.Unlock()
	law := c.take(key)
	if law != nil {
		c.entries = append(c.entries, entry{key, law})
	}
	return law
}

func (c *cache) put(key string, law *tabulated) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.take(key); len(c.entries) == cacheSize {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, entry{key, law})
}
