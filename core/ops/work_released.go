package ops

import (
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pooling"
)

// releasedWork reads the options share, pool and relay, with which callers of the first two
// releases spell work. It returns nil, or the way to spell a round or an answer for them.
func (a *arguments) releasedWork() (spell func(*answer) any, err error) {
	var old struct {
		Share *struct {
			task
			Total int       `json:"total"`
			Seed  uint64    `json:"seed"`
			Rows  []float64 `json:"rows"`
		} `json:"share"`
		Pool *struct {
			State *struct {
				Plan  any            `json:"plan"`
				Tally *pooling.Tally `json:"tally"`
			} `json:"state"`
			Entries []pooling.Entry `json:"entries"`
			More    bool            `json:"more"`
			Plan    any             `json:"plan"`
			Before  int             `json:"before"`
		} `json:"pool"`
		Relay *struct {
			Totals [][]chunk.Sums `json:"totals"`
		} `json:"relay"`
	}
	if chunks, _ := a.left["chunks"].(map[string]any); chunks["relay"] != nil {
		a.left["relay"], chunks["relay"] = chunks["relay"], nil
	}
	err = fault.First(a.maybe("share", &old.Share), a.maybe("pool", &old.Pool), a.maybe("relay", &old.Relay))
	mean := func(t *answer) any { return map[string]any{"plan": a.work.State.Plan, "tally": t.Tally} }
	switch share, pool := old.Share, old.Pool; {
	case err != nil:
	case old.Relay != nil:
		a.work = &work{State: state{Passes: old.Relay.Totals}, Task: &task{}}
		return func(t *answer) any { return map[string]any{"sums": t.Sums} }, nil
	case share != nil && share.Rows != nil:
		a.work = &work{Total: &answer{Rows: share.Rows}}
	case share != nil:
		a.work = &work{Task: &share.task}
		return func(t *answer) any { share.Total, share.Seed, share.Rows = t.Size, a.seed, t.Rows; return share }, nil
	case pool == nil:
	case pool.Plan != nil:
		a.work = &work{State: state{Plan: pool.Plan}, Task: &task{First: pool.Before}}
		return func(t *answer) any { return t.Entries }, nil
	case pool.State != nil:
		a.work = &work{State: state{Plan: pool.State.Plan}, Total: &answer{Tally: pool.State.Tally}}
		if pool.More {
			a.work.Task = &task{}
		}
		return mean, a.work.Total.merge(answer{Entries: pool.Entries})
	case len(pool.Entries) > 0:
		err = fault.Input("pool has entries but no state; give the state whose plan made them")
	case pool.More:
		a.work = &work{}
		return mean, nil
	}
	return nil, err
}
