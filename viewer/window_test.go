package viewer

import (
	"fmt"
	"image"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func TestSavingAsksBeforeItOverwrites(t *testing.T) {
	p := newPlayer(t)
	p.strike("Ctrl+S")
	p.enter("taken")
	p.sees("Replace the file?", true)
	p.strike("Enter")
	p.click("Cancel")
	p.told()
	p.click("Save")
	p.enter("taken")
	p.click("Replace (Y)")
	p.told("save taken true")
	p.strike("Ctrl+S", "Enter")
	p.told("save spirals false")
}

func TestArrowsStepPastAPresetThatFails(t *testing.T) {
	p := newPlayer(t)
	for range 4 {
		p.strike("Right")
	}
	p.sees("its sound file is missing", true)
	p.told("preset glass", "end", "end", "preset tide", "end", "preset spirals", "end")
	p.strike("p")
	p.click("tide")
	p.told("preset tide", "end")
}

func TestKeysAndButtonsGiveTheirCommands(t *testing.T) {
	p := newPlayer(t)
	for key, command := range map[widget.Key]Command{"Space": Pause, ".": Step, "r": Reseed, "Ctrl+Z": Undo, "Ctrl+Shift+Z": Redo, "Ctrl+R": StartRecording} {
		p.strike(key)
		p.told(fmt.Sprint("do ", command), "end")
	}
	p.toy.frame.Paused, p.toy.frame.Recording, p.toy.frame.Recorded = true, true, 65*time.Second
	p.idle()
	for label, command := range map[string]Command{"Play": Resume, "1:05": StopRecording} {
		p.click(label)
		p.told(fmt.Sprint("do ", command), "end")
	}
}

func TestEveryKeyIsListedAndBoundOnce(t *testing.T) {
	p := newPlayer(t)
	p.size = smallestSize
	p.strike("?")
	bound := map[widget.Key]bool{}
	for _, group := range shortcutGroups() {
		for _, s := range group.shortcuts {
			p.sees(s.about, true)
			for _, label := range s.caps() {
				p.sees(label, true)
			}
			for _, key := range s.keys {
				if bound[key] {
					t.Errorf("%s is bound twice", key)
				}
				bound[key] = s.act != nil
			}
		}
	}
}

func TestProblemsLastAndNoticesPass(t *testing.T) {
	p := newPlayer(t)
	p.toy.frame.Problem, p.toy.frame.Notices = "There is no sound card.", []string{"Saved a.toml."}
	p.idle()
	p.sees("Saved a.toml.", true)
	p.now = p.now.Add(time.Minute)
	p.idle()
	p.sees("Saved a.toml.", false)
	p.sees("There is no sound card.", true)
}

func TestABackgroundFailureIsShownAsOne(t *testing.T) {
	p := newPlayer(t)
	p.toy.frame.Notices, p.toy.frame.Failures = []string{"Saved a.toml."}, []string{"The disk is full."}
	p.idle()
	p.sees("The disk is full.", true)
	if shown := p.window.notices; len(shown) != 2 || shown[0].failure || !shown[1].failure {
		t.Errorf("the notices are %v", shown)
	}
}

func TestNoTextOverlapsOrIsShortened(t *testing.T) {
	sizes := []image.Point{smallestSize, {1440, 900}, {960, 1400}, {2560, 700}}
	for _, size := range either(testing.Short(), sizes[:1], sizes) {
		for _, grid := range []image.Point{{120, 120}, {33, 21}, {400, 20}, {20, 400}} {
			p := newPlayer(t)
			p.size, p.toy.frame.Grid.Size, p.toy.frame.Peaks = size, grid, make([]float32, 16)
			p.toy.frame.Problem = strings.Repeat("The patch is wrong. ", 10)
			for _, key := range keys("", "p", "v") {
				p.strike(key)
				checkLabels(t, fmt.Sprint(size, grid, key), p.window.ui.Labels())
			}
		}
	}
}

func checkLabels(t *testing.T, when string, labels []canvas.Label) {
	t.Helper()
	for i, label := range labels {
		if strings.HasSuffix(label.Text, "…") {
			t.Errorf("%s: %q is shortened", when, label.Text)
		}
		for _, other := range labels[:i] {
			if label.Place.Overlaps(other.Place) {
				t.Errorf("%s: %q overlaps %q", when, label.Text, other.Text)
			}
		}
	}
}

func TestRandomPlayingEndsEveryGesture(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	p := newPlayer(t)
	p.size = smallestSize
	struck := keys("Escape", "Escape", "Enter", "Left", "Backspace", "/", "p", "h", "v", "+", "z", "u", "b", "?", "Ctrl+S")
	for range either(testing.Short(), 60, 500) {
		p.pointer = image.Pt(random.IntN(1000)-20, random.IntN(640)-20)
		input := widget.Input{Pressed: widget.MouseButton(random.IntN(4)), Held: random.IntN(2) == 0, Wheel: random.NormFloat64()}
		switch grid := &p.toy.frame.Grid; random.IntN(8) {
		case 0:
			input.Keys = keys(struck[random.IntN(len(struck))])
		case 1:
			grid.Size, grid.States, grid.Cols = image.Pt(random.IntN(60), random.IntN(60)), 3+random.IntN(254), random.IntN(9)
			p.toy.frame.PartialsAreStates = random.IntN(2) == 0
		}
		if p.frame(input); !input.Held && p.window.inGesture {
			t.Fatal("a gesture outlived the button")
		}
	}
	if len(p.toy.calls) == 0 {
		t.Error("nothing was played")
	}
}

func TestFramesSlowDownWhileTheSoundIsShortOfTime(t *testing.T) {
	var p pacer
	now := time.Unix(0, 0)
	wait := func(input widget.Input, frame Frame) time.Duration {
		waited := p.wait(now, input, &frame)
		now = now.Add(waited)
		return waited
	}
	wait(widget.Input{}, Frame{})
	if got := wait(widget.Input{}, Frame{}); got > 30*time.Millisecond {
		t.Errorf("an easy patch waits %v", got)
	}
	if got := wait(widget.Input{}, Frame{LateTicks: 1}); got != strainedPeriod {
		t.Errorf("after a late tick the wait is %v", got)
	}
	if got := wait(widget.Input{Pressed: widget.LeftButton}, Frame{LateTicks: 1}); got != 0 {
		t.Errorf("a press waits %v", got)
	}
	now = now.Add(strainLasts)
	wait(widget.Input{}, Frame{LateTicks: 1})
	if got := wait(widget.Input{}, Frame{LateTicks: 1}); got != watchingPeriod {
		t.Errorf("long after a late tick the wait is %v", got)
	}
}
