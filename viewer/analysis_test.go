package viewer

import (
	"image"
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// spot returns the point of the spectrogram at a time and a frequency that the axis names.
func (p *player) spot(seconds float64, axisLabel string) image.Point {
	p.Helper()
	ruler := &p.window.views[p.window.view].(*analysisView).recording.ruler
	return image.Pt(ruler.x(seconds), p.at(axisLabel, 0, 0).Y)
}

func TestARectangleIsAnalysedWhenLetGo(t *testing.T) {
	p, s := newStudio(t)
	p.click("Analysis")
	p.drag(widget.LeftButton, p.spot(1.5, "200"), p.spot(1, "1k"), p.spot(0.5, "2k"))
	p.told("analyze")
	near := func(got, want float64) bool { return math.Abs(got/want-1) < 0.03 }
	if a := s.analysis.Area; !near(a.FromSeconds, 0.5) || !near(a.ToSeconds, 1.5) || !near(a.LowHz, 200) || !near(a.HighHz, 2000) {
		t.Errorf("the area is %+v", a)
	}

	p.drag(widget.LeftButton, p.at("Peaks", 60, below), p.at("Peaks", 20, below), p.at("Peaks", -30, below))
	if p.told("analyze"); s.analysis.Numbers[0] != 1 || s.analysis.Area.LowHz == 0 {
		t.Errorf("after the slider the numbers are %v and the area is %+v", s.analysis.Numbers, s.analysis.Area)
	}

	p.pointer = p.spot(1, "1k")
	p.frame(widget.Input{Wheel: math.Log(2) / math.Log(zoomStep)})
	p.drag(widget.RightButton, p.pointer)
	if a := s.analysis.Area; !near(a.FromSeconds, 0.5) || !near(a.ToSeconds, 1.5) || a.LowHz != 0 || a.HighHz != 0 {
		t.Errorf("all in sight at twice the size is %+v", a)
	}
}

func TestALongRecordingOpensOnWhatIsAnalysed(t *testing.T) {
	p, s := newStudio(t)
	s.analysis.Samples = make([]float32, 60*s.analysis.RateHz)
	p.click("Analysis")
	p.sees("1.5 s", true)
	p.sees("50 s", false)
}

func TestATrackIsHeardAndSaved(t *testing.T) {
	p, s := newStudio(t)
	p.click("Analysis")
	p.drag(widget.LeftButton, p.spot(1, "500"))
	p.click("Save template")
	p.strike("Enter")
	p.told("hear 1", "template 1 bird-event-1 false")
	p.click("Selection")
	p.click("Save template")
	p.enter("taken")
	p.click("Replace (Y)")
	p.told("hear 0", "template 0 taken true")

	p.click("Save template")
	s.analysis.Revision++
	p.strike()
	p.strike("Enter")
	p.sees("the parts have changed", true)
	p.told()
}

func TestADropGoesToTheViewThatIsShown(t *testing.T) {
	p, _ := newStudio(t)
	for view, verb := range map[string]string{"Analysis": "examine", "Scene": "collect", "Stage": "open"} {
		p.click(view)
		p.window.drop("/a.wav")
		p.window.drop("/a.toml")
		p.idle()
		p.told(verb+" /a.wav", "open /a.toml", "end")
	}
}

func TestTemplatesAreDraggedOntoAlongAndOffTheTimeline(t *testing.T) {
	p, _ := newStudio(t)
	p.click("Scene")
	scene := &p.window.scene
	at := func(seconds float64) image.Point { return image.Pt(scene.ruler.x(seconds), scene.places[0].Min.Y+5) }
	chirp := p.at("chirp", 2, 0)
	p.drag(widget.LeftButton, chirp, at(1), at(4))
	p.told("add main /t/chirp.toml 4", "end")
	p.drag(widget.LeftButton, chirp, chirp.Add(image.Pt(0, 80)))
	p.drag(widget.LeftButton, at(3))
	p.told()
	p.drag(widget.LeftButton, at(3), at(4), at(5.5))
	p.drag(widget.LeftButton, at(9), at(1))
	p.told("move main 0 4.5", "end", "move main 0 0", "end")
	p.drag(widget.LeftButton, at(3), chirp)
	p.drag(widget.RightButton, at(3))
	p.told("remove main 0", "end", "remove main 0", "end")
	p.drag(widget.LeftButton, chirp.Sub(image.Pt(14, 0)))
	p.click("From the start")
	p.told("hear /t/chirp.toml", "rewind")
}
