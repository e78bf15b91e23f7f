package enginetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Stress plays a patch while a seeded player throws a table's keys to their
// limits and sets off its actions. The sound must stay finite and within full scale.
func Stress(t *testing.T, p *patch.Patch, table *patch.Table) {
	t.Helper()
	e := Start(t, p, engine.Options{Input: &Signal{Rate: patch.OutputRate.Int(p), At: Sine(220, 0.5)}})
	dice, params, loudest := rand.New(rand.NewPCG(1, 2)), table.Params(), 0.0
	for range 400 {
		var err error
		param := params[dice.IntN(len(params))]
		if values := extremes(param); len(values) > 0 {
			if changed, refused := p.With(patch.Setting{Key: param.Key, Value: values[dice.IntN(len(values))]}); refused == nil {
				p, err = changed, e.Apply(changed)
			}
		} else if param.Kind == patch.ActionKind {
			err = e.Send(engine.Action{Key: param})
		}
		peak := measure.Peak(slices.Concat(Next(e, 0.001+0.02*dice.Float64())...))
		if loudest = max(loudest, peak); err != nil || !(peak <= 1) {
			t.Fatalf("peak %g and error %v after %s in\n%s", peak, err, param.Key, p.Resolved())
		}
	}
	if loudest < 0.01 {
		t.Errorf("the patch never passed %g", loudest)
	}
}

// extremes lists values for a key that can change without new memory.
func extremes(param *patch.Param) []string {
	switch {
	case param.Kind == patch.SwitchKind && param.Change == patch.Live:
		return []string{"true", "false"}
	case param.Kind == patch.ChoiceKind:
		var quoted []string
		for _, choice := range param.Choices {
			quoted = append(quoted, strconv.Quote(choice))
		}
		return quoted
	case param.Drivable():
		low, high := param.Format(param.Min), param.Format(param.Max)
		return []string{low, high, param.Default, param.Default, fmt.Sprintf("{ min = %s, max = %s }", low, high)}
	}
	return nil
}
