package viewer

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A toySampler is a studio with two layers that each read a file of 14 s.
type toySampler struct{ *toyStudio }

func (s toySampler) Select(layer *viewmodel.Layer, from, to float64) error {
	layer.File.From, layer.File.To = from, to
	return s.note("select", layer.Section, tenths(from), tenths(to))
}

func (s toySampler) Seek(layer *viewmodel.Layer, seconds float64) error {
	return s.note("seek", layer.Section, tenths(seconds))
}

func (s toySampler) OpenIn(section, path string) error { return s.note("open in", section, path) }

func newSampler(t *testing.T) (*player, *ruler) {
	p, s := newStudio(t)
	first := cloudLayer()
	first.File = viewmodel.SourceFile{Seconds: 14, To: 14, Channels: [][]float32{make([]float32, 1400)}, TimeKeys: []string{"grid.tick"}}
	second := first
	second.Section = "layer1"
	s.stage.Layers, p.window = []viewmodel.Layer{first, second}, newWindow(toySampler{s})
	p.idle()
	return p, &p.window.lanes["layer1"].waveform.ruler
}

func TestAWaveformIsScrubbedAndAPartOfItIsChosen(t *testing.T) {
	p, r := newSampler(t)
	wave := func(seconds float64) image.Point { return image.Pt(r.x(seconds), r.area.Min.Y+10) }
	times := func(seconds float64) image.Point { return image.Pt(r.x(seconds), r.area.Min.Y-8) }
	p.drag(widget.LeftButton, wave(3), wave(3), wave(5))
	p.told("seek layer1 3", "seek layer1 5", "end")
	p.drag(widget.LeftButton, times(7))
	p.told()
	p.drag(widget.LeftButton, times(8), times(2))
	p.drag(widget.LeftButton, wave(8.1))
	p.drag(widget.LeftButton, wave(8), wave(30))
	p.drag(widget.RightButton, wave(1))
	p.told("select layer1 2 8", "end", "seek layer1 8.1", "end", "select layer1 2 14", "end", "select layer1 0 14", "end")
	checkLabels(t, "with two waveforms", p.window.ui.Labels())

	p.pointer = wave(10)
	p.frame(widget.Input{Wheel: 5})
	if span := r.to - r.from; span > 2 || math.Abs(r.seconds(p.pointer.X)-10) > 0.03 {
		t.Errorf("zoomed at 10 s, the lane shows %g to %g", r.from, r.to)
	}
	p.drag(widget.LeftButton, wave(9.5))
	p.told("seek layer1 9.5", "end")
}

func TestAZoomedWaveformShowsMoreThanTheOutline(t *testing.T) {
	samples := make([]float32, 1000)
	samples[505] = -0.5
	layer := viewmodel.Layer{Outline: []float32{0, 0.5}, File: viewmodel.SourceFile{Channels: [][]float32{samples}}}
	if got := (excerpt{0.5, 0.516}).peaks(&layer, 4); !slices.Equal(got, []float32{0, 0.5, 0, 0}) {
		t.Errorf("the peaks are %v", got)
	}
}

func TestADropGoesToTheLaneUnderIt(t *testing.T) {
	p, r := newSampler(t)
	for _, p.pointer = range []image.Point{r.area.Min, {}} {
		p.idle()
		p.window.dropAtPointer("/bell.wav")
	}
	p.told("open in layer1 /bell.wav", "end", "open /bell.wav")
}

func TestASliderOfTimesInAFileSpansIt(t *testing.T) {
	p, _ := newSampler(t)
	p.strike("/", "t", "i", "c", "k", "Enter")
	p.drag(widget.LeftButton, p.at("Tick", 266, below))
	p.told("number grid.tick 14000", "end")
}

func TestEmptyViewsOfferWhatFillsThem(t *testing.T) {
	p, s := newStudio(t)
	s.stage.RecorderSection = "layer3"
	p.click("Grains")
	p.sees("Open a sound", true)
	p.click("Stage")
	p.click("Switch on Expander")
	p.told("section layer3 true", "end")
}

// toyWithDevices has one menu of devices.
type toyWithDevices struct{ *toyStudio }

func (s toyWithDevices) DeviceMenus() []viewmodel.DeviceMenu {
	choose := func(i int) error { s.stage.HasInput = i > 0; return nil }
	return []viewmodel.DeviceMenu{{Label: "Input", Choices: []string{"nothing", "microphone"}, Choose: choose}}
}

func TestTheStageViewAsksForAnInputBeforeItOffersTheExpander(t *testing.T) {
	p, s := newStudio(t)
	p.window = newWindow(toyWithDevices{s})
	p.idle()
	p.click("Stage")
	p.sees("Switch on Expander", false)
	p.click("Choose an input")
	p.click("nothing")
	p.click("microphone")
	p.strike("Escape")
	p.sees("Switch on Expander", true)
}

func TestLearningWithNoPortSaysSoAndDoesNotWait(t *testing.T) {
	p, s := newStudio(t)
	s.stage.NoControllers, p.pointer = true, p.at("Tick", 2, 0)
	p.idle()
	p.strike("l")
	p.sees("There is no controller to learn", true)
	p.sees("Move a MIDI controller", false)
}
