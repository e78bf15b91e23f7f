package viewer

import (
	"image"
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func TestAClickedEventIsShapedWhenItsSliderIsLetGo(t *testing.T) {
	p, s := newStudio(t)
	s.scene.Cues[0].Shaping.Time = 1
	p.click("Scene")
	p.sees("0 st", false)
	p.click("rain")
	checkLabels(t, "with an event chosen", p.window.ui.Labels())
	p.drag(widget.LeftButton, p.at("0 st", -40, below), p.at("0 st", 0, below), p.at("0 st", 200, below))
	p.told("shape main 0 {0 0 1 24}", "end")
	p.drag(widget.LeftButton, p.window.scene.ruler.area.Max.Sub(image.Pt(5, 5)))
	p.sees("0 st", false)
}

func TestALoopIsSwitchedOnAndItsEndIsDragged(t *testing.T) {
	p, _ := newStudio(t)
	p.click("Scene")
	p.click("Loop")
	r := &p.window.scene.ruler
	p.drag(widget.LeftButton, image.Pt(r.x(6), r.area.Min.Y-5), image.Pt(r.x(5), 0), image.Pt(r.x(3), 0))
	p.click("Loop")
	p.told("loop main 6", "end", "loop main 3", "end", "loop main 0", "end")
}

func TestAnEmptySceneOffersTheNextStep(t *testing.T) {
	p, s := newStudio(t)
	s.scene.Cues = nil
	p.click("Scene")
	p.click("Place the first template")
	p.told("add main /t/chirp.toml 0", "end")
	s.scene.Templates = nil
	p.idle()
	p.click("Take a sound apart")
	p.showsView("Analysis")
}
