package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/salience"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// trackerHops is how often the partials are found anew within one window.
const trackerHops = 8

// tracker makes the live input's partials the distribution of the grains' pitch.
type tracker struct {
	finder   *salience.Finder
	window   []float32 // the latest input, in mono; its last hop is being filled
	hop      int       // a multiple of stepFrames
	partials []salience.Partial
	dice     modulation.Stream
}

func newTracker(setup layer.Setup) *tracker {
	finder := salience.NewFinder(setup.Rate)
	hop := max(finder.Frames()/trackerHops, stepFrames)
	return &tracker{finder: finder, window: make([]float32, max(finder.Frames(), hop)), hop: hop, dice: setup.Stream("cloud.track")}
}

// listen takes frames from up to to of the block, which lie within one step.
func (t *tracker) listen(now *layer.Now, from, to int) {
	offset := int((now.Frame + int64(from)) % int64(t.hop))
	if offset == 0 {
		// A freeze waits for a whole window with something in it to hold.
		if frames := t.finder.Frames(); !patch.CloudFreeze.Of(now.Patch) || len(t.partials) == 0 || now.Frame+int64(from) <= int64(frames) {
			t.partials = t.finder.Find(t.window[len(t.window)-frames:])
		}
		copy(t.window, t.window[t.hop:])
	}
	planar.MixDown(t.window[len(t.window)-t.hop+offset:][:to-from], now.Input, from)
}

// draw picks a partial, each as likely as it is salient. The amplitude makes up
// for those odds, so that the cloud has the partials' balance and power.
func (t *tracker) draw(d draws) (hertz, amplitude float64, ok bool) {
	partials, total := t.partials[:min(int(d.of(patch.CloudPartials)), len(t.partials))], 0.0
	for _, p := range partials {
		total += p.Weight
	}
	chance := t.dice.At(d.grain.Serial) * total
	for _, p := range partials {
		if chance -= p.Weight; chance < 0 {
			return p.Hertz, p.Amplitude * math.Sqrt(total/p.Weight), true
		}
	}
	return 0, 0, false
}
