package engine

import (
	"io"
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// morphFrames is the time between the steps of a morph that is rendered: about 20 ms.
const morphFrames = 1 << 10

func (m MorphStep) change() *change {
	place := min(max(m.Place, 0), 1)
	c := &change{
		patch: patch.Between(m.From, m.To, place), from: m.From, rebuilt: m.Rebuilt,
		dips: map[*patch.Table]float32{}, crossed: map[*patch.Table]float32{}, lingering: map[*patch.Table]*strip{},
	}
	going, coming := 1-fade.ProgressFor(math.Sqrt(1-place)), 1-fade.ProgressFor(math.Sqrt(place))
	for _, table := range patch.Tables() {
		switch from, to := m.From.Has(table), m.To.Has(table); {
		case from && !to:
			c.dips[table] = going
		case to && !from:
			c.dips[table] = coming
		case place < 1 && patch.Crosses(m.From, c.patch, table):
			c.dips[table], c.crossed[table] = coming, going
		}
	}
	return c
}

// Morph returns the steps from the engine's patch to another, which is reached after a number of frames.
func (e *Engine) Morph(to *patch.Patch, frames float64) (Sequence, error) {
	step, frame := MorphStep{From: e.Patch(), To: to}, int64(0)
	return func() (Timed, error) {
		if step.Place >= 1 {
			return Timed{}, io.EOF
		}
		step.Place = float64(frame) / frames
		timed := Timed{Event: step}
		if frame > 0 { // stored morphs have their steps here
			timed.Frame = frame + int64(e.Latency())
		}
		frame += morphFrames
		return timed, nil
	}, e.Check(to)
}
