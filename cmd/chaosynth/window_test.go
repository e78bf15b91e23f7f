package main

import (
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// oneSine has one region, so its pitch tells what the grid holds: 220 Hz if
// every cell is quiescent and 880 Hz if every cell is burned.
const oneSine = `
[grid]
cols = 1
rows = 1
tick = "100ms"

[particles]
frequencies = { from = 220, to = 880 }
amplitudes = -15
`

// Places in the window, which fills a screen of its smallest size.
var (
	smallScreen      = image.Pt(960, 600)
	gridPlace        = image.Rect(312, 98, 734, 520)
	controlsPlace    = image.Rect(0, 170, 300, 550)
	nextPresetButton = image.Pt(273, 76)
	searchRim        = image.Pt(12, 185)
)

var accentInk = color.RGBA{0xff, 0xb3, 0x5c, 0xff}

// A windowTest works the real window by mouse and keyboard, and listens at the sound server.
type windowTest struct {
	*testing.T
	*servers.Display
	program  *performer
	listener *servers.Listener
}

func TestPlayingInTheWindowIsHeard(t *testing.T) {
	server := servers.StartSoundServer(t)
	w := windowTest{T: t, Display: servers.StartDisplay(t, smallScreen), listener: server.Listen(servers.Speakers, 2)}
	w.program = newPerformer(t, server, "play", "sine.toml", "--format", "f32", "--buffer", "150ms")
	w.program.Env = append(w.program.Env, w.Variable())
	if err := os.WriteFile(filepath.Join(w.program.Dir, "sine.toml"), []byte(oneSine), 0o644); err != nil {
		t.Fatal(err)
	}
	w.program.begin()
	w.AwaitScreen("the controls", func(screen *image.RGBA) bool { return firstKnob(screen) != image.Point{} })
	w.checkUntouchedSoundIsTheRender()

	w.Do("key", "ctrl+r")
	servers.Await(t, "the recording to start", func() bool { return len(w.recordings()) > 0 })
	w.Do("type", " ]]]]]]") // pause, and take the largest brush
	w.coverGrid("1", 880)
	w.coverGrid("3", 220)
	w.dragPitchUpTwoOctaves()
	w.save()
	w.switchPreset()

	// Undo brings back the patch that was saved, and quitting ends the recording.
	w.Do("key", "ctrl+z")
	w.AwaitWindow("^played")
	w.Do("key", "ctrl+q")
	w.program.finish()
	w.checkRecordingIsWhatWasHeard()
}

func (w windowTest) checkUntouchedSoundIsTheRender() {
	render := filepath.Join(w.TempDir(), "render.wav")
	mustRun(w.T, w.program.Dir, "chaosynth", "render", "sine.toml", "--duration", "1s", "--format", "f32", "-o", render)
	want := servers.WithoutSilence(mustReadSound(w.T, render).Channels[0])[:servers.Rate/2]
	if heard := w.listener.AwaitSamples(0, len(want)); !slices.Equal(heard[:len(want)], want) {
		w.Error("untouched, the sound is not the render's")
	}
}

func strongestHz(sound [][]float32) float64 {
	hz, _ := measure.NewSpectrum(sound[0], servers.Rate).Strongest(20, 20_000)
	return hz
}

func isPitch(sound [][]float32, hz float64) bool {
	return isSounding(sound) && math.Abs(measure.Cents(strongestHz(sound), hz)) < 15
}

const listeningTime = 100 * time.Millisecond

// coverGrid scribbles with a mouse button until the pitch says that no cell was missed.
func (w windowTest) coverGrid(button string, wantHz float64) {
	w.MoveTo(gridPlace.Min.Add(image.Pt(20, 20)))
	w.Do("mousedown", button)
	turn := 0
	w.listener.AwaitSound("the pitch of a covered grid", listeningTime, func(sound [][]float32) bool {
		const margin, rows = 40, 3
		turn++
		inner := gridPlace.Inset(margin)
		w.MoveTo(inner.Min.Add(image.Pt(turn%2*inner.Dx(), turn/2%rows*inner.Dy()/(rows-1))))
		return isPitch(sound, wantHz)
	})
	w.Do("mouseup", button)
}

// firstKnob finds the topmost slider's knob, as the only solid white in the panel.
func firstKnob(screen *image.RGBA) image.Point {
	const side = 6
	isWhite := func(x, y int) bool {
		for i := range side * side {
			if screen.RGBAAt(x+i%side, y+i/side) != (color.RGBA{0xff, 0xff, 0xff, 0xff}) {
				return false
			}
		}
		return true
	}
	for y := controlsPlace.Min.Y; y < controlsPlace.Max.Y; y++ {
		for x := controlsPlace.Min.X; x < controlsPlace.Max.X; x++ {
			if isWhite(x, y) {
				return image.Pt(x+side/2, y+side/2)
			}
		}
	}
	return image.Point{}
}

// search returns once the whole query has been taken, since each part of it shows other controls.
func (w windowTest) search(query string) {
	searching := func(screen *image.RGBA) bool { return screen.RGBAAt(searchRim.X, searchRim.Y) == accentInk }
	w.Do("type", "/"+query)
	w.AwaitScreen("the search", searching)
	w.Do("key", "Return")
	w.AwaitScreen("the end of the search", func(screen *image.RGBA) bool { return !searching(screen) })
}

func (w windowTest) dragPitchUpTwoOctaves() {
	w.search("particles.pitch")
	var knob image.Point
	w.AwaitScreen("the pitch slider, first and at its middle", func(screen *image.RGBA) bool {
		knob = firstKnob(screen)
		return math.Abs(float64(knob.X-controlsPlace.Dx()/2)) <= 2 && knob.Y < smallScreen.Y/2
	})
	w.MoveTo(knob.Add(image.Pt(64, 0)))
	w.Do("mousedown", "1")
	w.listener.AwaitSound("a rise of about an octave", listeningTime, func(sound [][]float32) bool {
		return isSounding(sound) && math.Abs(measure.Cents(strongestHz(sound), 440)) < 200
	})
	w.MoveTo(gridPlace.Min.Add(image.Pt(100, 200))) // past the slider's end
	w.listener.AwaitSound("a rise of two octaves", listeningTime, func(sound [][]float32) bool { return isPitch(sound, 880) })
	w.Do("mouseup", "1")
}

func (w windowTest) save() {
	w.AwaitWindow("^sine .edited")
	w.Do("key", "ctrl+s")
	w.Do("type", "played")
	w.Do("key", "Return")
	w.program.awaitMessage("played.toml")
	if saved := mustRead(w.T, w.program.Dir, "played.toml"); !strings.Contains(string(saved), "pitch = 24\n") {
		w.Errorf("the saved patch lacks the dragged pitch:\n%s", saved)
	}
}

func (w windowTest) switchPreset() {
	w.MoveTo(nextPresetButton)
	w.Do("click", "1")
	w.AwaitWindow("^" + patch.Presets()[0].Name)
	w.listener.AwaitSound("another sound", listeningTime, func(sound [][]float32) bool {
		return isSounding(sound) && math.Abs(measure.Cents(strongestHz(sound), 880)) > 50
	})
}

func (w windowTest) recordings() []string {
	paths, _ := filepath.Glob(filepath.Join(w.program.Dir, "*.wav")) // the pattern is well formed
	return paths
}

func (w windowTest) checkRecordingIsWhatWasHeard() {
	takes := w.recordings()
	if len(takes) != 1 {
		w.Fatalf("the recordings are %q, want one", takes)
	}
	recorded := servers.WithoutSilence(mustReadSound(w.T, takes[0]).Channels[0])
	if len(recorded) < servers.Rate/2 {
		w.Fatalf("the recording has only %d samples", len(recorded))
	}
	servers.Await(w.T, "the server to have heard all that was recorded", func() bool {
		heard := servers.WithoutSilence(w.listener.Sound()[0])
		for start := 0; start+len(recorded) <= len(heard); start++ {
			if slices.Equal(heard[start:start+len(recorded)], recorded) {
				return true
			}
		}
		return false
	})
}
