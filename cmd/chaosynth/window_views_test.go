package main

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// Places in the views, at the window's smallest size.
var (
	analysisTab    = image.Pt(257, 24)
	sceneTab       = image.Pt(320, 24)
	lanePlace      = image.Rect(312, 122, 948, 325)
	partIcons      = image.Rect(778, 100, 800, 470)
	saveTemplate   = image.Pt(890, 74)
	libraryIcons   = image.Rect(318, 100, 340, 130)
	timelineStart  = image.Pt(501, 200)
	stretchInk     = color.RGBA{0xb6, 0x9c, 0xff, 0xff}
	sinesInk       = color.RGBA{0x5f, 0xd4, 0xc8, 0xff}
	whiteOfTheHead = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

func TestADroppedSoundIsStretchedTakenApartAndArranged(t *testing.T) {
	server := servers.StartSoundServer(t)
	w := windowTest{T: t, Display: servers.StartDisplay(t, smallScreen), listener: server.Listen(servers.Speakers, 2)}
	w.program = newPerformer(t, server, "play", "quiet.toml", "--buffer", "150ms")
	w.program.Env = append(w.program.Env, w.Variable())
	if err := os.WriteFile(filepath.Join(w.program.Dir, "quiet.toml"), []byte("particles.amplitudes = -120"), 0o644); err != nil {
		t.Fatal(err)
	}
	w.program.begin()
	w.AwaitScreen("the controls", func(screen *image.RGBA) bool { return firstKnob(screen) != image.Point{} })

	w.stretchAndStop()
	w.takeApart()
	w.arrange()
	w.Do("key", "ctrl+q")
	w.program.finish()
}

func (w windowTest) dropTone(hz, seconds float64) {
	w.Drop("Chaosynth", strings.Trim(enginetest.WriteSound(w.T, 16_000, seconds, enginetest.Sine(hz, 0.3)), `"'`))
}

func (w windowTest) awaitPitch(what string, hz float64) {
	w.listener.AwaitSound(what, listeningTime, func(sound [][]float32) bool { return isPitch(sound, hz) })
}

// awaitInk returns the topmost pixel of a colour in an area, once there is one.
func (w windowTest) awaitInk(what string, area image.Rectangle, ink color.RGBA) (found image.Point) {
	w.AwaitScreen(what, func(screen *image.RGBA) bool {
		for i := range area.Dx() * area.Dy() {
			if found = area.Min.Add(image.Pt(i%area.Dx(), i/area.Dx())); screen.RGBAAt(found.X, found.Y) == ink {
				return true
			}
		}
		return false
	})
	return found
}

// actAt waits for the control at a point to answer an action, as a hand would.
func (w windowTest) actAt(at image.Point, act func()) {
	const belowText = 9
	before := w.Screen().RGBAAt(at.X, at.Y+belowText)
	act()
	w.AwaitScreen("a control's answer", func(screen *image.RGBA) bool { return screen.RGBAAt(at.X, at.Y+belowText) != before })
}

func (w windowTest) click(at image.Point) {
	w.actAt(at, func() { w.MoveTo(at) })
	w.Do("click", "1")
}

func (w windowTest) stretchAndStop() {
	w.dropTone(700, 1)
	w.awaitPitch("the dropped sound", 700)
	w.awaitInk("the stretcher's lane", image.Rect(lanePlace.Min.X, 98, 400, lanePlace.Min.Y), stretchInk)
	w.awaitInk("the read position", lanePlace, whiteOfTheHead)
	w.stopEverything()
	w.awaitPitch("the sound again", 700)
	w.Do("key", "ctrl+z")
	w.AwaitWindow("^quiet - ")
}

// stopEverything lets the sound go on once the silence has been heard.
func (w windowTest) stopEverything() {
	w.Do("key", "x")
	w.listener.AwaitSound("silence", listeningTime, isSilent)
	w.Do("key", "space")
}

func (w windowTest) takeApart() {
	w.click(analysisTab)
	w.awaitInk("the Analysis view", image.Rect(312, 270, 948, 310), color.RGBA{0xdf, 0xe2, 0xec, 0xff})
	w.dropTone(1200, 4)
	sines := w.awaitInk("the sines among the parts", partIcons, sinesInk)
	w.click(sines.Add(image.Pt(100, 3)))
	w.awaitPitch("the sines", 1200)
	w.click(saveTemplate)
	w.awaitInk("the prompt", image.Rect(300, 230, 660, 300), accentInk)
	w.Do("type", "whistle")
	w.Do("key", "Return")
	w.program.awaitMessage("whistle.toml")
	w.stopEverything()
}

func (w windowTest) arrange() {
	w.click(sceneTab)
	whistle := w.awaitInk("the template in the library", libraryIcons, sinesInk).Add(image.Pt(80, 3))
	w.actAt(whistle, func() { w.MoveTo(whistle) })
	w.actAt(whistle, func() { w.Do("mousedown", "1") }) // what is in hand is no longer lit
	w.MoveTo(timelineStart)
	w.awaitInk("the template over the timeline", image.Rect(timelineStart.X-1, 120, timelineStart.X+3, 140), sinesInk)
	w.Do("mouseup", "1")
	w.AwaitWindow("^quiet .edited")
	w.awaitPitch("the template on the timeline", 1200)

	w.Do("key", "ctrl+s")
	w.Do("type", "piece")
	w.Do("key", "Return")
	w.program.awaitMessage("piece.toml")
	saved, err := patch.Load(disk.Files, filepath.Join(w.program.Dir, "piece.toml"))
	if err != nil {
		w.Fatal(err)
	}
	if cues := saved.Cues(saved.Labelled("main")); len(cues) != 1 || filepath.Base(cues[0].Part.Source.Name) != "whistle.toml" {
		w.Errorf("the saved timeline has %v", cues)
	}
}
