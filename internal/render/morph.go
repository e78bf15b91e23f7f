package render

import (
	"github.com/chaosynth/chaosynth/internal/engine"
)

// morphFrames is the time between the steps of a morph: about 20 ms. It divides stepFrames.
const morphFrames = 1 << 10

// morphing returns the engine's sound, on its way to j.MorphTo if there is one.
func (j Job) morphing(e *engine.Engine) (source, error) {
	made := source{channels: e.Layout().Channels(), render: func(block [][]float32) error {
		e.Render(block)
		return nil
	}}
	if j.MorphTo == nil {
		return made, nil
	}
	length := j.MorphSeconds * float64(e.Rate())
	if length == 0 {
		length = float64(j.Options.Frames)
	}
	morph, step := engine.Morph{From: j.Patch, To: j.MorphTo}, engine.NewBuffer(made.channels, 0)
	frame, arrived := int64(0), false
	made.render = func(block [][]float32) error {
		for from, frames := 0, len(block[0]); from < frames; from, frame = from+morphFrames, frame+morphFrames {
			if place := float64(frame) / length; !arrived {
				if _, err := e.MorphTo(morph, place); err != nil {
					return err
				}
				arrived = place >= 1
			}
			e.Render(step.View(block, from, min(from+morphFrames, frames)))
		}
		return nil
	}
	return made, e.Prepare(j.MorphTo)
}
