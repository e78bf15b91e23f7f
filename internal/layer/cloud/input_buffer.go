package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// spliceSeconds is the fade on each side of a join in the recording.
const spliceSeconds = 0.005

// inputBuffer is the latest of the live input, in mono.
//
// A grain may follow close behind the write point, and so count on frames that
// are yet to come. A freeze therefore stops new grains at its own moment, and
// the recording only once those frames are there.
type inputBuffer struct {
	ring   *granular.Recorder
	trail  *layer.Trail
	frames int64 // that grains may begin in

	frozen   bool
	playable bool    // the input has been let in once, so a freeze has something to hold
	newest   int64   // the end of what grains may begin in
	promised float64 // the last position that a grain will read
	splice   int     // how far the recording is faded in, in frames

	// The write point stood at spanWritten at frame spanFrame of the patch.
	spanFrame, spanWritten int64
	span                   [][]float32
}

func newInputBuffer(setup layer.Setup, bins int) (*inputBuffer, error) {
	frames := int(patch.CloudBuffer.Value(setup.Patch) * float64(setup.Rate))
	// Beside the buffer itself there is room for a grain to fall behind by as
	// much again, and for the recording to run on after a freeze.
	ring, err := granular.NewRing(1, 3*frames+3*layer.MaxBlock, float64(setup.Rate))
	return &inputBuffer{ring: ring, trail: layer.NewTrail(frames, bins), frames: int64(frames), span: [][]float32{make([]float32, stepFrames)}}, err
}

// record takes frames from up to to of the block, which lie within one step.
func (t *inputBuffer) record(now *layer.Now, from, to int) {
	t.spanFrame, t.spanWritten = now.Frame+int64(from), t.ring.Written()
	if t.spanFrame%stepFrames == 0 {
		freeze := patch.CloudFreeze.Of(now.Patch) || now.Paused
		t.playable = t.playable || !freeze || t.spanWritten >= t.frames
		t.frozen = freeze && t.playable
	}
	samples, full := t.span[0][:to-from], int(spliceSeconds*now.Rate)
	planar.MixDown(samples, now.Input, from)
	for i := range samples {
		wanted := !t.frozen || float64(t.spanWritten+int64(i)) <= t.promised
		if !wanted && t.splice == 0 {
			samples = samples[:i]
			break
		}
		if wanted {
			t.splice = min(t.splice+1, full)
		} else {
			t.splice--
		}
		samples[i] *= fade.Ease(float32(t.splice) / float32(full))
	}
	t.ring.Write(t.span, 0, len(samples))
	if !t.frozen {
		t.trail.Add(samples)
		t.newest = t.ring.Written()
	}
}

func (t *inputBuffer) oldest(newest int64) float64 { return float64(max(newest-t.frames, 0)) }

// setPosition turns a grain's Position from a fraction into a frame, from which it
// will neither overtake the write point nor be overtaken by it.
func (t *inputBuffer) setPosition(g *granular.Grain, d draws, reach float64, aligner *aligner) {
	newest, advance := float64(t.newest), 0.0
	if !t.frozen {
		newest, advance = float64(t.spanWritten-t.spanFrame)+d.grain.Seconds*d.now.Rate, 1
	}
	oldest := max(newest-float64(t.frames), 0)
	wanted := oldest + g.Position*(newest-oldest) - d.of(patch.CloudDelay)*d.now.Rate
	newest -= reach + 1

	// Per frame, the grain gains on the write point and sinks towards the oldest frame.
	gains, sinks := max(g.Speed-advance, 0), max(-g.Speed, 0)
	g.Length = min(g.Length, float64(t.frames)/max(1, 1-g.Speed))
	if needed := (gains + sinks) * g.Length; needed > max(newest-oldest, 0) {
		g.Length *= max(newest-oldest, 0) / needed
	}
	if wanted < 0 && !t.frozen { // the delay reaches back to before the first frame
		g.Length = 0
	}
	g.Position = min(max(wanted, oldest+sinks*g.Length), newest-gains*g.Length)
	if g.Length > 0 && g.Speed > 0 && patch.CloudAlign.Of(d.now.Patch) {
		aligner.align(g, t.ring, oldest, newest)
	}
	t.promised = math.Max(t.promised, g.Position+max(g.Speed, 0)*g.Length+reach)
}
