package instrument

import (
	"math"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

func (b *bench) expectPlayhead(when string, seconds float64) {
	b.t.Helper()
	var scene viewmodel.Scene
	if b.ObserveScene("", &scene); math.Abs(scene.HeardSeconds-seconds) > 0.015 {
		b.t.Errorf("%s the playhead is at %g s, want %g", when, scene.HeardSeconds, seconds)
	}
}

func timelineOf(path, at string) string {
	return "output.channels = 1\n[timeline.main]\nevents = [{ at = '" + at + "', template = " + patch.Quote(path) + " }]\n"
}

func TestAnEventIsShapedAndItsTimelineLoops(t *testing.T) {
	b := newBench(t, timelineOf(tone(t, 700), "0s"))
	b.must(b.ShapeCue("main", 0, viewmodel.Shaping{GainDB: -6, Time: 1, Semitones: 12}))
	b.expectSines("shaped", []float64{700, 1400}, 0, 0.1)
	b.must(b.SetLoop("main", 1))
	b.play(2 * time.Second)
	b.expectSines("in the third round", []float64{1400}, 0.1)
	b.expectPlayhead("in the third round", 0.35)
	b.must(b.SetLoop("main", 0))
	b.play(time.Second)
	b.expectSines("after the only round", []float64{1400}, 0)
}

func TestAnEndlessEventDoesNotPileUpInALoop(t *testing.T) {
	b := newBench(t, "output.channels = 1\n[loop.a]\ndensity = 2\ntemplate = "+patch.Quote(tone(t, 700))+
		"\n[timeline.main]\nrepeat = '1s'\nevents = [{ template = 'a' }, { at = '5s', template = 'a' }]")
	b.play(3 * time.Second)
	b.expectSines("in the fourth round", []float64{700}, 0.2)
}

func TestPauseHoldsAScene(t *testing.T) {
	b := newBench(t, timelineOf(tone(t, 700), "0s"))
	b.play(50 * time.Millisecond)
	b.must(b.Do(viewer.Pause))
	b.expectSines("paused", []float64{700}, 0)
	b.play(time.Second)
	b.expectPlayhead("paused,", 0.06)
	b.must(b.Do(viewer.Resume))
	b.expectSines("resumed", []float64{700}, 0.2)
	b.expectPlayhead("resumed,", 0.41)
}

// twoNotes is a sound of 2 s that goes from 400 to 800 Hz at its middle.
func twoNotes(t *testing.T) string {
	return enginetest.WriteSound(t, rate, 2, func(s float64) float64 { return enginetest.Sine(400*(1+math.Floor(s)), 0.2)(s) })
}

func (b *bench) expectPitch(when string, hz float64) {
	b.t.Helper()
	b.play(150 * time.Millisecond)
	if got, level := measure.NewSpectrum(b.play(200*time.Millisecond), rate).Strongest(50, 5000); math.Abs(got-hz) > 40 || level < 0.005 {
		b.t.Errorf("%s the strongest is %.0f Hz at %.3f, want %g Hz", when, got, level, hz)
	}
}

func TestPauseHoldsTheCloudAndTheExpander(t *testing.T) {
	for name, layer := range map[string]string{
		"cloud":    "[cloud]\nlength = '60ms'\ndensity = 100\nposition = { ramp = [['0s', 0], ['2s', 1]] }",
		"expander": "[expander]\nfactor = 1\nbuffer = '2s'",
	} {
		b := newBench(t, "output.channels = 1\n"+layer+"\nsource = "+twoNotes(t))
		b.play(300 * time.Millisecond)
		b.must(b.Do(viewer.Pause))
		b.play(3 * time.Second)
		b.must(b.Do(viewer.Resume))
		b.expectPitch("after a pause of the "+name, 400)
		b.play(700 * time.Millisecond)
		b.expectPitch("later in the "+name, 800)
	}
}

func TestAReloadedScriptAndThePlayheadBeginTogether(t *testing.T) {
	b := newBench(t, twoSines)
	b.file("score.star", "wait(1)\n")
	text := timelineOf(tone(t, 700), "0s") + "[script.s]\nfile = 'score.star'\n"
	b.must(b.Open(b.file("piece.toml", text)))
	b.play(time.Second)
	b.expectPlayhead("at first", 1)
	before := b.Editor.State().Revision
	b.file("score.star", "wait(2.5)\n")
	b.file("piece.toml", text+"\n")
	servers.Await(t, "the reload", func() bool { return b.Editor.State().Revision != before })
	b.expectSines("reloaded", []float64{700}, 0.2)
	b.expectPlayhead("reloaded,", 0.35)
}
