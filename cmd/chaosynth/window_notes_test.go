package main

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// Places in the window at its smallest size.
var (
	notesButton   = image.Pt(848, 578)
	devicesButton = image.Pt(910, 578)
	outputMenu    = image.Pt(500, 219)
	doneButton    = image.Rect(670, 408, 716, 430)
	firstOutput   = image.Rect(335, 242, 480, 266)
	thirdOutput   = image.Pt(500, 305)
)

// startWindow plays in a window whose home is a folder.
func startWindow(t *testing.T, server *servers.SoundServer, display *servers.Display, home string, args ...string) windowTest {
	w := windowTest{T: t, Display: display, program: newPerformer(t, server, append(args, "--buffer", "150ms")...)}
	w.program.Env = append(w.program.Env, w.Variable(), "HOME="+home, "XDG_CONFIG_HOME="+home)
	w.program.begin()
	w.AwaitScreen("the controls", func(screen *image.RGBA) bool { return firstKnob(screen) != image.Point{} })
	return w
}

func (w windowTest) clickAt(place image.Point) {
	w.MoveTo(place)
	w.Do("click", "1")
}

// hasAccent reports whether an area has accented text on a dialog's ground, and so none of the grid.
func hasAccent(screen *image.RGBA, area image.Rectangle) bool {
	bright, dark := 0, 0
	for i := range area.Dx() * area.Dy() {
		switch c := screen.RGBAAt(area.Min.X+i%area.Dx(), area.Min.Y+i/area.Dx()); {
		case c.R > 0xd0 && c.B < 0x70:
			bright++
		case c.R < 0x30 && c.B > c.R:
			dark++
		}
	}
	return bright > 0 && dark > area.Dx()*area.Dy()/2 && firstKnob(screen) == image.Point{}
}

// awaitChord waits until the sound is these semitones from 440 Hz and little else.
func (w windowTest) awaitChord(what string, semitones ...float64) {
	w.listener.AwaitSound(what, 5*listeningTime, func(sound [][]float32) bool {
		spectrum, all := measure.NewSpectrum(sound[0], servers.Rate), 0.0
		for _, step := range semitones {
			hz := 440 * math.Exp2(step/12)
			share := spectrum.PowerShare(hz/1.045, hz*1.045)
			if all += share; !(share > 0.3/float64(len(semitones))) {
				return false
			}
		}
		return all > 0.8
	})
}

func TestARecordingPlaysAChordFromTheKeys(t *testing.T) {
	server := servers.StartSoundServer(t)
	w := startWindow(t, server, servers.StartDisplay(t, smallScreen), t.TempDir(), "play")
	w.listener = server.Listen(servers.Speakers, 2)
	w.Drop("Chaosynth", strings.Trim(enginetest.WriteSound(t, servers.Rate, 5, enginetest.Sine(440, 0.2)), `"'`))
	w.awaitChord("the recording", 0)

	w.clickAt(notesButton)
	w.Do("keydown", "s", "keydown", "f", "keydown", "h")
	w.awaitChord("D minor", 2, 5, 9)
	w.Do("keyup", "s", "keyup", "f")
	w.awaitChord("the key that is still down", 9)
	w.Do("keyup", "h")
	w.listener.AwaitSound("silence", listeningTime, func(sound [][]float32) bool { return planar.PeakOf(sound) == 0 })
	w.Do("key", "Escape")
	w.awaitChord("the recording again", 0)
}

func TestAnOutputFromTheMenuIsHeardAndRemembered(t *testing.T) {
	server, display, home := servers.StartSoundServer(t), servers.StartDisplay(t, smallScreen), t.TempDir()
	unplug := server.AddSink("headphones", 2)
	server.SetDefault(servers.Speakers)
	speakers, headphones := server.Listen(servers.Speakers, 2), server.Listen("headphones", 2)
	quit := func(w windowTest) {
		w.Do("key", "ctrl+q")
		w.program.finish()
		w.AwaitScreen("no window", func(screen *image.RGBA) bool { return firstKnob(screen) == image.Point{} })
	}

	w := startWindow(t, server, display, home, "play")
	speakers.AwaitSound("the default output", listeningTime, isSounding)
	w.clickAt(devicesButton)
	w.AwaitScreen("the dialog", func(screen *image.RGBA) bool { return hasAccent(screen, doneButton) })
	w.clickAt(outputMenu)
	w.AwaitScreen("the menu", func(screen *image.RGBA) bool { return hasAccent(screen, firstOutput) })
	w.clickAt(thirdOutput)
	headphones.AwaitSound("the chosen output", listeningTime, isSounding)
	speakers.AwaitSound("silence on the default output", listeningTime, func(sound [][]float32) bool { return !isSounding(sound) })
	w.Do("key", "Escape")
	w.AwaitScreen("the controls", func(screen *image.RGBA) bool { return firstKnob(screen) != image.Point{} })
	quit(w)

	w = startWindow(t, server, display, home, "play")
	headphones.AwaitSound("the remembered output", listeningTime, isSounding)
	quit(w)

	unplug()
	w = startWindow(t, server, display, home, "play")
	w.program.awaitMessage("headphones is missing")
	speakers.AwaitSound("the default output", listeningTime, isSounding)
	if kept, err := os.ReadFile(filepath.Join(home, "chaosynth", "devices.json")); err != nil || !strings.Contains(string(kept), "headphones") {
		t.Errorf("the choice is lost: %s, %v", kept, err)
	}
}
