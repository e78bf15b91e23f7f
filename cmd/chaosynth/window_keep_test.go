package main

import (
	"image"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

const highNoteHz = 1000

// A keepTest starts the window again and again, as one user.
type keepTest struct {
	windowTest
	server *servers.SoundServer
	config string // the user's folder of settings
	temp   string
}

func newKeepTest(t *testing.T) *keepTest {
	needs.Time(t)
	server := servers.StartSoundServer(t)
	return &keepTest{windowTest{T: t, Display: servers.StartDisplay(t, smallScreen)}, server, t.TempDir(), t.TempDir()}
}

// start returns once the window has a title, and listens afresh.
func (k *keepTest) start(title string, args ...string) {
	k.program = newPerformer(k.T, k.server, append(args, "--buffer", "150ms")...)
	k.program.Env = append(k.program.Env, k.Variable(), "XDG_CONFIG_HOME="+k.config, "TMPDIR="+k.temp)
	k.program.begin()
	k.AwaitWindow(title)
	k.MoveTo(image.Pt(600, 580))
	k.listener = k.server.Listen(servers.Speakers, 2)
}

func (k *keepTest) quit() {
	k.Do("key", "ctrl+q")
	k.program.finish()
}

// killOnceKept kills the program as soon as its latest state passes a check.
func (k *keepTest) killOnceKept(check func(*home.State) bool) {
	servers.Await(k.T, "the state to be kept", func() bool {
		s, _ := home.Folder{Path: filepath.Join(k.config, "chaosynth")}.Latest(func(*home.State) error { return nil })
		return s != nil && check(s)
	})
	if err := k.program.Process.Kill(); err != nil {
		k.Fatal(err)
	}
	_ = k.program.Wait() // it was killed
}

// dialog strikes a chord, and waits for the dialog that dims the window.
func (k *keepTest) dialog(chord string) {
	before := k.Screen().RGBAAt(1, 1)
	k.Do("key", chord)
	k.AwaitScreen("a dialog", func(screen *image.RGBA) bool { return screen.RGBAAt(1, 1) != before })
}

// awaitHeld waits for a second of sound within a semitone of the high note.
func (k *keepTest) awaitHeld(what string) {
	k.listener.AwaitSound(what, 10*listeningTime, func(sound [][]float32) bool {
		return isSounding(sound) && math.Abs(measure.Cents(strongestHz(sound), highNoteHz)) < 100
	})
}

func TestAChosenRecordingIsFrozenSavedAndHeardAgainAfterAKill(t *testing.T) {
	k := newKeepTest(t)
	// Stretched ten times, the low note lasts a second. It is all that a freeze at the start would hold.
	recording := strings.Trim(enginetest.WriteSound(t, 16_000, 4, func(s float64) float64 {
		return enginetest.Sine(400+(highNoteHz-400)*min(math.Floor(s/0.1), 1), 0.3)(s)
	}), `"'`)
	k.start("^" + firstPreset)

	copier := exec.Command(needs.Program(t, "xclip"), "-selection", "clipboard") // it ends with the display
	copier.Env, copier.Stdin = append(os.Environ(), k.Variable()), strings.NewReader(filepath.Dir(recording)+"/\n")
	if err := copier.Run(); err != nil {
		t.Fatal(err)
	}
	k.dialog("ctrl+o")
	k.Do("key", "ctrl+v")
	firstFile := image.Pt(500, 198)
	k.AwaitScreen("the pasted folder's file", func(screen *image.RGBA) bool {
		for x := 290; x < 330; x++ {
			if screen.RGBAAt(x, firstFile.Y).R > 0x80 {
				return true
			}
		}
		return false
	})
	k.actAt(firstFile, func() { k.MoveTo(firstFile) })
	k.actAt(firstFile, func() { k.Do("click", "1") })
	k.Do("click", "1")
	k.awaitHeld("the recording's high note")

	k.Do("type", "f")
	k.killOnceKept(func(s *home.State) bool { return strings.Contains(s.Patch, "freeze = true") })
	k.start("^" + firstPreset + " .edited")
	k.awaitHeld("the frozen note, after a kill")

	k.dialog("ctrl+s")
	k.Do("type", "held")
	k.Do("key", "Return")
	k.AwaitWindow("^held - ")
	k.killOnceKept(func(s *home.State) bool { return s.Name == "held" })
	k.start("^held - ")
	k.awaitHeld("the frozen note, after a save and a kill")
	k.quit()

	k.start("^glass", "play", "glass")
	k.Do("type", "p/held")
	k.Do("key", "Return")
	k.AwaitWindow("^held - ")
	k.awaitHeld("the saved patch, from the browser")
	k.quit()
}

func TestTheWindowStartsWhateverBecameOfItsState(t *testing.T) {
	k := newKeepTest(t)
	states := filepath.Join(k.config, "chaosynth", "states")
	tone := strings.Trim(enginetest.WriteSound(t, 16_000, 1, enginetest.Sine(500, 0.3)), `"'`)
	k.start("^untitled", "--set", "stretch.source="+tone)
	k.quit()
	kept, _ := filepath.Glob(filepath.Join(states, "*")) // the pattern is well formed
	before := mustRead(t, kept[0])

	// The latest state is cut short, and the sound of the one before no longer reads.
	for path, data := range map[string][]byte{filepath.Join(states, "cut.state"): before[:100], tone: []byte("RIFF")} {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	k.start("^untitled")
	k.program.awaitMessage("could not come back")
	k.listener.AwaitSound("the default patch", listeningTime, isSounding)
	k.quit()
	if !slices.Equal(mustRead(t, kept[0]), before) || len(mustRead(t, states, "cut.state")) != 100 {
		t.Error("a state that could not be used was changed")
	}

	k.config = filepath.Join(os.DevNull, "config") // not even root can write there
	k.start("^" + firstPreset)
	k.Do("type", "r")
	k.AwaitWindow("edited")
	k.quit()
	k.start("^" + firstPreset + " .edited")
	k.quit()
}
