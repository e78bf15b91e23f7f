package instrument

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func (b *bench) firstLayer() *viewmodel.Layer { return &b.stage().Layers[0] }

func (b *bench) expectPart(when string, from, to float64) {
	b.t.Helper()
	if file := b.firstLayer().File; math.Abs(file.From-from) > 0.001 || math.Abs(file.To-to) > 0.001 {
		b.t.Errorf("%s the part is %g to %g s, want %g to %g", when, file.From, file.To, from, to)
	}
}

func TestAPartOfAFileIsChosenAndSought(t *testing.T) {
	for _, layer := range []string{
		"[stretch]", "[stretch]\nfreeze = true", "[stretch]\nmethod = 'clean'", "[stretch]\nmode = 'fixed'",
		"[cloud]\nlength = '60ms'\ndensity = 100", "[cloud]\nlength = '60ms'\ndensity = 100\nposition = { min = 0, max = 1, lfo = 3 }",
	} {
		b := newBench(t, "output.channels = 1\n"+layer+"\nsource = "+twoNotes(t))
		b.must(b.Seek(b.firstLayer(), 1.5))
		b.expectPitch(layer+" sought:", 800)
		b.must(b.Select(b.firstLayer(), 0.2, 0.6))
		b.expectPart(layer+" chosen:", 0.2, 0.6)
		b.expectPitch(layer+" chosen:", 400)
		b.must(b.Seek(b.firstLayer(), 1.5))
		b.expectPart(layer+" sought outside:", 1.3, 1.7)
		b.expectPitch(layer+" sought outside:", 800)
		b.must(b.Select(b.firstLayer(), 0, 2))
		b.expectPart(layer+" all chosen:", 0, 2)
	}
}

func TestASecondClickOnOnePlaceGoesBackThere(t *testing.T) {
	b := newBench(t, "output.channels = 1\n[stretch]\nfactor = 1\nsource = "+twoNotes(t))
	for range 3 {
		b.must(b.Seek(b.firstLayer(), 0.3))
		b.expectPitch("after a click", 400)
		b.play(500 * time.Millisecond)
		b.expectPitch("later", 800)
	}
	if file := b.firstLayer().File; file.Seconds != 2 || !slices.Contains(file.TimeKeys, "stretch.start") {
		t.Errorf("the file lasts %g s, and %v span it", file.Seconds, file.TimeKeys)
	}
}

func TestASoundIsOpenedInTheLayerThatWasNamed(t *testing.T) {
	b := newBench(t, "[cloud]\n[stretch]\nsource = "+twoNotes(t))
	before := b.text("stretch.source")
	b.must(b.OpenIn("cloud", tone(t, 500)))
	servers.Await(t, "the cloud's source", func() bool { return b.text("cloud.source") != `"sine"` })
	b.expectText("stretch.source", before)
}
