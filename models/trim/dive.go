package trim

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
)

// dive makes the LP whole by rounding patterns up, with new patterns priced
// for what is left after each step. While it has patience, a step that lifts
// the LP above the target is taken back and forbidden.
type dive struct {
	*master
	ctx      context.Context
	random   *rand.Rand
	target   float64
	patience int // steps that may still fail
	effort   int // steps that may still be taken
	result   solution
	err      error
}

func (x *master) dive(ctx context.Context, random *rand.Rand, target float64, patience int) (solution, error) {
	d := &dive{master: x, ctx: ctx, random: random, target: target, patience: patience, effort: 4*patience + 3*len(x.rows) + 50, result: none()}
	d.descend()
	return d.result, d.err
}

// viable solves the LP as it now stands.
func (d *dive) viable() bool {
	for k, c := range d.columns {
		upper := c.most
		if d.fits(c.run) == 0 {
			upper = float64(c.sets)
		}
		d.lp.SetBounds(len(d.structure)+k, float64(c.sets), max(upper, float64(c.sets)))
	}
	d.effort--
	_, err := d.generate(d.ctx, d.target, func(bound float64) bool { return d.patience > 0 && bound > d.target })
	if !errors.Is(err, errNoLP) {
		d.err = cmp.Or(d.err, err)
	}
	if err != nil || d.short() {
		return false
	}
	if d.patience > 0 && d.value() > d.target {
		d.patience--
		return false
	}
	return true
}

func (d *dive) stopped() bool { return d.err != nil || d.effort < 0 }

// raise sets the least sets of a column, and returns what it was.
func (d *dive) raise(k, sets int) (was int) {
	c := &d.columns[k]
	for _, take := range c.pattern {
		d.left[d.grades[d.slots[c.slot].grade].first+take.Item] -= (sets - c.sets) * take.Count
	}
	was, c.sets = c.sets, sets
	return was
}

// rounding is a column and the sets that it is to have at least.
type rounding struct{ column, sets int }

// descend reports whether the dive is over.
func (d *dive) descend() bool {
	var capped []int
	defer func() {
		for _, k := range capped {
			d.columns[k].most = inf
		}
	}()
	for attempt := 0; attempt < 3 && d.viable() && !d.stopped(); attempt++ {
		steps, lead := d.nextSteps(attempt > 0)
		if lead < 0 {
			return d.land()
		}
		sets := steps[len(steps)-1].sets
		for i, step := range steps {
			steps[i].sets = d.raise(step.column, step.sets)
		}
		done := d.descend()
		for _, step := range slices.Backward(steps) {
			d.raise(step.column, step.sets)
		}
		if done {
			return true
		}
		if len(steps) == 1 && d.patience > 0 || attempt > 0 {
			d.columns[lead].most, capped = float64(sets-1), append(capped, lead)
		}
	}
	return d.stopped()
}

// nextSteps keeps the sets that are whole already or, if there are none to keep,
// rounds up the nearest fraction, and in a large LP several. lead is the last
// step's column, or -1 when all is whole.
func (d *dive) nextSteps(careful bool) (steps []rounding, lead int) {
	const whole = 1e-6
	var fractional []int
	score := map[int]float64{}
	for k, c := range d.columns {
		value := d.lp.Values[len(d.structure)+k]
		sets := int(value + whole)
		if value-float64(sets) > whole {
			fractional, score[k] = append(fractional, k), value-float64(sets)+0.1*d.random.Float64()
		}
		if sets > c.sets && !careful {
			steps = append(steps, rounding{k, sets})
		}
	}
	if len(fractional) == 0 {
		return nil, -1
	}
	if len(steps) > 0 {
		return steps, steps[len(steps)-1].column
	}
	slices.SortFunc(fractional, func(a, b int) int { return cmp.Or(cmp.Compare(score[b], score[a]), a-b) })
	taken := map[int]bool{}
	for _, k := range fractional {
		if c := d.columns[k]; len(steps) == 0 || !careful && len(steps) < len(fractional)/40 && d.apart(c.run, taken) {
			d.apart(c.run, taken)
			steps = append(steps, rounding{k, int(math.Ceil(d.lp.Values[len(d.structure)+k]))})
		}
	}
	return steps, steps[len(steps)-1].column
}

// apart takes a pattern's items, unless one of them is taken already.
func (d *dive) apart(r run, taken map[int]bool) bool {
	first := d.grades[d.slots[r.slot].grade].first
	for _, c := range r.pattern {
		if taken[first+c.Item] {
			return false
		}
	}
	for _, c := range r.pattern {
		taken[first+c.Item] = true
	}
	return true
}

// land makes the production whole too, now that the sets are.
func (d *dive) land() bool {
	d.result = d.solution(d.lp.Values, d.patterns())
	if d.result.cost-d.PatternCost*float64(len(d.result.runs)) <= d.value()+1e-7*math.Abs(d.value()) {
		return true
	}
	runs := slices.Clone(d.fixed)
	for k, c := range d.columns {
		if c.sets = int(math.Round(d.lp.Values[len(d.structure)+k])); c.sets > 0 {
			runs = append(runs, c.run)
		}
	}
	sized, err := d.sizeLots(d.ctx, runs)
	if d.err = err; sized.beats(d.result) {
		d.result = sized
	}
	d.effort -= 10
	return d.result.cost < inf
}
