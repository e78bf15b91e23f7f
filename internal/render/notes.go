package render

import (
	"io"
	"math"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// fullVelocity is the amplitude of a note of velocity 127: -18 dB.
const fullVelocity = 0.125

// notesOutput writes each particle as a chord: every partial on its nearest
// key, and those that share a key as one note with the power of all.
func (j Job) notesOutput(w io.Writer) (output, error) {
	const a4Key, a4Hz = 69, 440
	var transcript midi.Transcript
	rate := patch.OutputRate.Value(j.Patch)
	return output{
		particle: func(_ *automaton.Tick, particle additive.Particle) {
			var powers [midi.MaxData + 1]float64
			for _, partial := range particle.Partials {
				if key := math.Round(a4Key + 12*math.Log2(partial.Frequency/a4Hz)); key >= 0 && key <= midi.MaxData {
					powers[int(key)] += partial.Amplitude * partial.Amplitude
				}
			}
			for key, power := range powers {
				// In General MIDI, amplitude goes with the square of velocity.
				velocity := math.Round(midi.MaxData * math.Sqrt(min(math.Sqrt(power)/fullVelocity, 1)))
				if velocity > 0 {
					transcript.Add(float64(particle.Onset)/rate, float64(particle.Length)/rate, uint8(key), uint8(velocity))
				}
			}
		},
		finish: func() error { return transcript.Write(w, float64(j.Options.Frames)/rate) },
	}, nil
}
