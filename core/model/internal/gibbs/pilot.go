package gibbs

import (
	"context"
	"fmt"
	"math"
	"sync"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
)

// Pilot is what a short run with a fixed seed shows of an interaction.
type Pilot struct {
	Intensity float64
	// Turnover is the share of the points that die in a sweep.
	Turnover float64
}

const (
	// A pilot has about pilotPoints, and sweeps them pilotSweeps times if each has few neighbours.
	pilotPoints, pilotSweeps = 800, 200
	// mostPilots bounds the cache.
	mostPilots = 1024
)

var pilots struct {
	sync.Mutex
	known map[string]Pilot
}

// Pilot returns the result of the run, which takes about a tenth of a second the first time.
func (m Interaction) Pilot() (Pilot, error) {
	key := fmt.Sprint(m)
	pilots.Lock()
	p, found := pilots.known[key]
	pilots.Unlock()
	if found {
		return p, nil
	}
	p, err := m.runPilot()
	if err != nil {
		return p, err
	}
	pilots.Lock()
	defer pilots.Unlock()
	if len(pilots.known)%mostPilots == 0 {
		pilots.known = map[string]Pilot{}
	}
	pilots.known[key] = p
	return p, nil
}

func (m Interaction) runPilot() (Pilot, error) {
	rough := m.RoughIntensity()
	side := max(special.Spacing(m.Dim, rough/pilotPoints), 2.5*m.Range())
	basis := linear.Identity().Scaled(m.Dim, side)
	chain, ctx := New(m, basis, rng.New(0)), parallel.WithThreads(context.Background(), 1)
	// The work of a sweep grows with the neighbours, and the noise of the count falls.
	sweeps := int(pilotSweeps / max(1, math.Sqrt(rough*special.BallVolume(m.Dim, m.Range())/5)))
	var points, deaths, counted float64
	for sweep := range sweeps {
		died, err := chain.Sweep(ctx)
		if err != nil {
			return Pilot{}, err
		}
		if sweep >= sweeps/4 {
			points, deaths, counted = points+float64(chain.Len()), deaths+float64(died), counted+1
		}
	}
	return Pilot{Intensity: points / counted / basis.Det(), Turnover: deaths / points}, nil
}
