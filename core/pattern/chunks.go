package pattern

import (
	"context"

	"hyperlat/core/window"
)

// Chunks is one pattern that is never held whole: its points come a chunk at a time.
// A chunk may hold any of the points, so it need not be a part of the window.
type Chunks struct {
	// Window is that of the whole pattern.
	Window window.Window
	// Each calls visit with every chunk in turn, and returns the first error. It is called
	// several times, and must give the same points each time. A chunk is not kept after its
	// visit. Its weights, labels and warnings count, and its points must lie in Window.
	Each func(ctx context.Context, visit func(*Pattern) error) error
}
