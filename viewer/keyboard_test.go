package viewer

import (
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func (s *toyStudio) PressNote(key, velocity int) error { return s.note("on", key, velocity) }
func (s *toyStudio) LiftNote(key int) error            { return s.note("off", key) }
func (s *toyStudio) ResumeDrone() error                { return s.note("drone") }

// hold sends one frame in which keys are down and type their letters.
func (p *player) hold(down ...widget.Key) {
	p.frame(widget.Input{Down: down, Keys: append(keys(), down...)})
}

func TestLettersPlayNotesOnlyInTheMode(t *testing.T) {
	p, _ := newStudio(t)
	p.hold("j")
	p.told("explore false")
	p.strike("m", "j")
	p.sees("From C4", true)
	p.hold("a", "d", "j")
	p.hold("a", "d", "j", "r") // the keys repeat, and R would reseed
	p.told("on 60 100", "on 64 100", "on 71 100")

	// A note ends at the pitch at which it began.
	p.frame(widget.Input{Down: keys("a", "c"), Keys: keys("Up")})
	p.hold("s")
	p.told("off 64", "off 71", "off 60", "on 74 80")
	p.frame(widget.Input{Down: keys("s"), Keys: keys("x")})
	p.told("silence true")
	p.frame(widget.Input{Down: keys("s"), Keys: keys("Escape")})
	p.told("off 74", "drone")
	p.sees("From C", false)
}

func TestTypingPlaysNoNotes(t *testing.T) {
	p, _ := newStudio(t)
	p.strike("m")
	p.hold("a")
	p.window.openPrompt(prompt{title: "Name"})
	p.hold("a", "s")
	p.told("on 60 100", "off 60")
	p.sees("as", true)
}

func TestTheMousePlaysThePictureOfTheKeys(t *testing.T) {
	p, _ := newStudio(t)
	p.click("Notes")
	for _, label := range p.window.ui.Labels() {
		if label.Text == "W" {
			p.drag(widget.LeftButton, label.Place.Min.Add(label.Place.Max).Div(2))
			break
		}
	}
	p.told("on 61 100", "off 61")
}

func TestShortcutsWorkInOtherAlphabets(t *testing.T) {
	for stop, layout := range map[widget.Key]widget.Layout{"ч": {"x": "ч", "y": "н"}, "Χ": {"x": "χ", "y": "υ"}} {
		p, _ := newStudio(t)
		p.frame(widget.Input{Keys: keys(stop), Layout: layout})
		p.told("silence true")

		accepted := false
		p.window.openQuestion("Replace?", "", "Replace", func() { accepted = true })
		if p.frame(widget.Input{Keys: keys(layout["y"]), Layout: layout}); !accepted {
			t.Errorf("%s did not answer for Y", layout["y"])
		}
		p.window.openPrompt(prompt{title: "Name"})
		p.frame(widget.Input{Keys: keys(stop), Layout: layout})
		p.sees(string(stop), true)
	}
}
