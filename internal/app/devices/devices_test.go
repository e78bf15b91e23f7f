package devices

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/instrument"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/input"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAFileThatCannotBeUsedGivesTheDefaults(t *testing.T) {
	for text, cause := range map[string]string{
		"": "damaged", "\x00\xff": "damaged", `{"version": 1, "output": "a`: "damaged", `{"output": "a"}`: "damaged",
		`{"version": 1, "buffer_ms": -5}`: "damaged", `{"version": 2, "output": ["a"]}`: "newer",
	} {
		folder := t.TempDir()
		must(t, os.WriteFile(filepath.Join(folder, fileName), []byte(text), 0o600))
		if got, err := Recall(folder); got != (Choices{}) || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
		// A damaged file is replaced by the next choice, and a newer one is not.
		err := remember(folder, func(c *Choices) { c.Input = "mic" })
		if got, _ := Recall(folder); (got.Input == "mic") != (cause == "damaged") || (err == nil) != (cause == "damaged") {
			t.Errorf("after %q, a choice gives %+v, %v", text, got, err)
		}
	}
}

// play returns the chooser of an instrument that plays a sine of 200 Hz on a server.
func play(t *testing.T, server *servers.SoundServer) (*Chooser, *instrument.View) {
	t.Setenv("PULSE_SERVER", server.Address())
	p := enginetest.Parse(t, "grid = { cols = 1, rows = 1 }\nparticles = { amplitudes = -20, frequencies = 200 }")
	c := &Chooser{Folder: t.TempDir(), Automatic: device.Config{Rate: servers.Rate, Layout: p.Layout(), Buffer: 150 * time.Millisecond}, Input: input.NewSwitch(nil)}
	var err error
	c.Output, err = device.NewOutput(c.Automatic)
	must(t, err)
	played, err := instrument.New(p, instrument.Options{Speakers: c.Output, Input: c.Input, Keyed: true})
	must(t, err)
	c.Remote = played.Remote
	var playing sync.WaitGroup
	ctx, stop := context.WithCancel(context.Background())
	playing.Go(func() { c.Output.Play(ctx, played.Render) })
	t.Cleanup(func() {
		stop()
		playing.Wait()
		c.Input.Use(nil)
		must(t, played.Close())
	})
	return c, played.View()
}

func awaitPitch(listener *servers.Listener, what string, want float64) {
	listener.AwaitSound(what, 200*time.Millisecond, func(sound [][]float32) bool {
		hz, level := measure.NewSpectrum(sound[1], servers.Rate).Strongest(20, 20_000)
		return level > 0.01 && hz > 0.98*want && hz < 1.02*want
	})
}

func TestAnInputAndABufferAreChosenWhilePlaying(t *testing.T) {
	server := servers.StartSoundServer(t)
	server.AddSink("room", 1)
	server.SetDefault(servers.Speakers)
	c, view := play(t, server)
	listener := server.Listen(servers.Speakers, 2)
	if view.SetText("stretch.source", "input") == nil {
		t.Error("a layer may listen before there is an input")
	}

	tone := server.Command(needs.Program(t, "paplay"), "--device=room", strings.Trim(enginetest.WriteSound(t, servers.Rate, 30, enginetest.Sine(1000, 0.5)), `"'`))
	must(t, tone.Start())
	t.Cleanup(func() { _, _ = tone.Process.Kill(), tone.Wait() })
	inputs, buffers := c.DeviceMenus()[1], c.DeviceMenus()[3]
	must(t, inputs.Choose(len(inputs.Choices)-1))
	must(t, buffers.Choose(slices.Index(buffers.Choices, "200 ms")))
	must(t, view.SetText("stretch.source", "input"))
	must(t, view.SetText("stretch.mode", "continuous"))
	awaitPitch(listener, "the input", 1000)
	if kept, err := Recall(c.Folder); err != nil || kept != (Choices{Input: "room.monitor", Milliseconds: 200}) {
		t.Errorf("what is remembered is %+v, %v", kept, err)
	}

	must(t, inputs.Choose(0))
	must(t, view.SetNumber("particles.pitch", 12))
	awaitPitch(listener, "the particles alone", 400)
}

func TestAMIDIPortIsOpenedAndClosedWhilePlaying(t *testing.T) {
	server, fifo := servers.StartSoundServer(t), filepath.Join(t.TempDir(), "midi")
	c, _ := play(t, server)
	listener := server.Listen(servers.Speakers, 2)
	if c.Use(Choices{MIDI: fifo}) == nil || c.InUse.MIDI != "" {
		t.Error("a missing port is in use")
	}
	must(t, server.Command(needs.Program(t, "mkfifo"), fifo).Run())
	must(t, c.Use(Choices{MIDI: fifo}))
	must(t, os.WriteFile(fifo, []byte{0x90, 72, 127}, 0))
	awaitPitch(listener, "the note", 400)
	must(t, c.DeviceMenus()[2].Choose(0))
	listener.AwaitSound("the end of the note", 100*time.Millisecond, func(sound [][]float32) bool { return planar.PeakOf(sound) == 0 })
}
