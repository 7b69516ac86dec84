package window

import (
	"context"
	"sync"
)

// headroom is how much further than asked a covariogram is prepared. The
// default radii of simulated patterns vary with their number of points, and
// should not each cause a rebuild.
const headroom = 1.25

// covariogram keeps the fast form of a set covariance, built on first use.
type covariogram struct {
	mu    sync.Mutex
	reach float64
	at    func(h []float64) float64
}

// get returns a function that is valid up to reach. Build must return one that
// is valid up to reach × headroom.
func (c *covariogram) get(reach float64, build func() (func([]float64) float64, error)) (func([]float64) float64, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.at == nil || reach > c.reach {
		at, err := build()
		if err != nil {
			return nil, err
		}
		c.at, c.reach = at, reach*headroom
	}
	return c.at, nil
}

type preparable interface {
	Window
	Covariogram(ctx context.Context, reach float64) (func(h []float64) float64, error)
}

// preparedMean is MeanSetCovariance for windows without a closed form.
func preparedMean(w preparable, r float64) float64 {
	lower, upper := w.Bounds()
	for a := range upper {
		upper[a] -= lower[a]
	}
	if !(r < norm(upper)) {
		return 0
	}
	if r <= 0 {
		return w.Volume()
	}
	at, err := w.Covariogram(context.Background(), r)
	if err != nil {
		at = w.SetCovariance // The same values, more slowly, in no memory.
	}
	return directionMean(w.Dim(), r, at)
}
