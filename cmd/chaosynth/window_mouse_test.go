package main

import (
	"image"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// fourNotesHz are the notes of a recording, each a second long.
var fourNotesHz = []float64{400, 900, 1400, 1900}

func writeFourNotes(t *testing.T) (path string) {
	at := func(seconds float64) float64 { return enginetest.Sine(fourNotesHz[int(seconds)], 0.2)(seconds) }
	return strings.Trim(enginetest.WriteSound(t, servers.Rate, float64(len(fourNotesHz)), at), `"'`)
}

// soleNote returns which of the four notes sounds 20 dB above all the others, or -1.
func soleNote(sound [][]float32) int {
	spectrum, levels, sum := measure.NewSpectrum(sound[0], servers.Rate), []float64{}, 0.0
	for _, hz := range fourNotesHz {
		_, level := spectrum.Strongest(hz-60, hz+60)
		levels, sum = append(levels, level), sum+level
	}
	for note, level := range levels {
		if level > 0.005 && level > 10*(sum-level) {
			return note
		}
	}
	return -1
}

func openWindowOn(t *testing.T, arguments ...string) windowTest {
	server := servers.StartSoundServer(t)
	w := startWindow(t, server, servers.StartDisplay(t, smallScreen), t.TempDir(), append([]string{"play"}, arguments...)...)
	w.listener = server.Listen(servers.Speakers, 2)
	return w
}

func (w windowTest) awaitNote(what string, note int) {
	w.listener.AwaitSound(what, listeningTime, func(sound [][]float32) bool { return soleNote(sound) == note })
}

// clickToChange clicks, and waits until the pixel at another place has changed.
func (w windowTest) clickToChange(what string, place, changing image.Point) {
	before := w.Screen().RGBAAt(changing.X, changing.Y)
	w.MoveTo(place)
	w.Do("click", "1")
	w.AwaitScreen(what, func(screen *image.RGBA) bool { return screen.RGBAAt(changing.X, changing.Y) != before })
}

// The rows of the only lane of the Grains view.
const laneRulerY, laneWaveformY = 129, 160

// inLane is the place of a time in the recording of four notes.
func inLane(seconds float64, y int) image.Point {
	const left, right = 312, 948
	return image.Pt(left+int(math.Round(seconds/float64(len(fourNotesHz))*(right-left))), y)
}

func hasTwoLinesOfHelp(screen *image.RGBA) bool {
	const secondLineY, width = 590, 400
	for x := range width {
		if screen.RGBAAt(x, secondLineY) != screen.RGBAAt(0, secondLineY) {
			return true
		}
	}
	return false
}

func TestAPartOfARecordingIsChosenAndFrozenByMouse(t *testing.T) {
	w := openWindowOn(t, "--set", "particles=true")
	w.Drop("Chaosynth", writeFourNotes(t))
	w.awaitNote("the recording's first note", 0)

	// A part that holds the end of the second note and the start of the third goes round them.
	w.MoveTo(inLane(1.92, laneRulerY))
	w.AwaitScreen("the lane's help", hasTwoLinesOfHelp)
	w.Do("mousedown", "1")
	w.AwaitScreen("the part's times in its place", func(screen *image.RGBA) bool { return !hasTwoLinesOfHelp(screen) })
	w.MoveTo(inLane(2.08, laneRulerY))
	w.awaitNote("the part's first note", 1)
	w.Do("mouseup", "1")
	w.awaitNote("the part's second note", 2)
	w.awaitNote("the part again", 1)

	w.Do("key", "f")
	w.MoveTo(inLane(2.05, laneWaveformY))
	w.Do("click", "1")
	w.awaitNote("the place that was clicked", 2)
	const round = 1600 * time.Millisecond // of the part, at the default factor of 10
	if note := soleNote(w.listener.Next(round)); note != 2 {
		t.Errorf("frozen for a whole round, the sole note is %d, want 2", note)
	}
}

func TestARegionIsPickedToMoveTheCloudsPosition(t *testing.T) {
	w := openWindowOn(t, "--set", "cloud.source="+writeFourNotes(t), "--set", "cloud.length=60ms", "--set", "cloud.density=300", "--set", "grid.tick=250ms")
	w.listener.AwaitSound("the cloud", listeningTime, isSounding)
	if note := soleNote(w.listener.Next(listeningTime)); note >= 0 {
		t.Fatalf("at random positions note %d sounds alone", note)
	}

	driverMark, regionChoice, topBar := image.Pt(235, 250), image.Pt(170, 411), image.Pt(4, 4)
	w.search("cloud.position")
	w.clickToChange("the menu", driverMark, image.Pt(170, 263))
	w.clickToChange("the grid to pick from", regionChoice, topBar)
	w.clickToChange("the end of picking", smallScreen.Div(2), topBar)

	// The grains of a tick now share one position, and that reaches both ends of the recording.
	w.awaitNote("the last note alone", 3)
	w.awaitNote("the first note alone", 0)
}
