package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// A performer is the program, playing. It ends with the test.
type performer struct {
	t testing.TB
	*exec.Cmd
	mu   sync.Mutex
	said bytes.Buffer
}

// newPerformer prepares the program to run in a folder of its own, on a server or, for nil, on none.
func newPerformer(t testing.TB, server *servers.SoundServer, args ...string) *performer {
	p := &performer{t: t, Cmd: exec.Command("chaosynth", args...)}
	p.Dir, p.Stderr = t.TempDir(), p
	nowhere := filepath.Join(p.Dir, "absent")
	p.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0", "DISPLAY=", "PULSE_SERVER=unix:"+nowhere, "ALSA_CONFIG_PATH="+os.DevNull)
	home := t.TempDir()
	p.Env = append(p.Env, "HOME="+home, "XDG_CONFIG_HOME="+home, "AppData="+home)
	if server != nil {
		p.Env = append(p.Env, server.Variable())
	}
	return p
}

func (p *performer) begin() *performer {
	p.t.Helper()
	if err := p.Start(); err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() {
		_ = p.Process.Kill()
		_ = p.Wait()
		if p.t.Failed() {
			p.t.Log(p.messages())
		}
	})
	return p
}

func (p *performer) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.said.Write(text)
}

func (p *performer) messages() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.said.String()
}

func (p *performer) awaitMessage(text string) {
	p.t.Helper()
	servers.Await(p.t, "the message "+text, func() bool { return strings.Contains(p.messages(), text) })
}

// finish waits for a successful end.
func (p *performer) finish() {
	p.t.Helper()
	if err := p.Wait(); err != nil {
		p.t.Fatal(err)
	}
}

func (p *performer) interrupt() {
	p.t.Helper()
	if err := p.Process.Signal(os.Interrupt); err != nil {
		p.t.Fatal(err)
	}
	p.finish()
}

func isSounding(sound [][]float32) bool { return measure.RMS(sound[0]) > 0.01 }

func TestLiveSamplesEqualTheRender(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustRun(t, dir, "chaosynth", "render", "--duration", "1s", "--format", "f32", "-o", "render.wav")
	want := mustReadSound(t, dir, "render.wav").Channels
	for _, device := range []string{"", "system"} {
		server := servers.StartSoundServer(t)
		listener := server.Listen(servers.Speakers, 2)
		p := newPerformer(t, server, "play", "--no-window", "--duration", "1s", "--buffer", "400ms", "--format", "f32", "--record", "take.wav", "--device", device)
		p.begin().finish()
		recorded := mustReadSound(t, p.Dir, "take.wav").Channels
		for channel := range want {
			sounding := servers.WithoutSilence(want[channel])
			if heard := listener.AwaitSamples(channel, len(sounding)); !slices.Equal(heard, sounding) {
				t.Errorf("device %q, channel %d: the server's %d samples are not the render's %d", device, channel, len(heard), len(sounding))
			}
			if !slices.Equal(recorded[channel], want[channel]) {
				t.Errorf("device %q, channel %d: the recording is not the render", device, channel)
			}
		}
	}
}

func TestAScriptThatTakesAllMemoryDoesNotEndThePerformance(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	p := newPerformer(t, server, "play", "--no-window", "p.toml")
	save := func(code string) {
		if err := os.WriteFile(filepath.Join(p.Dir, "p.toml"), []byte("[particles]\n[script.a]\ncode = '''"+code+"'''\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	save("wait(1)")
	p.begin()
	server.Listen(servers.Speakers, 2).AwaitSound("sound", 100*time.Millisecond, isSounding)
	save("notes = [0]\nwhile True:\n notes = notes + notes\n wait(1)")
	p.awaitMessage("the limit of 64 MiB")
	server.Listen(servers.Speakers, 2).AwaitSound("sound still", 100*time.Millisecond, isSounding)
	p.interrupt()
}

func TestASoundCardThatGoesAwayIsPickedUpAgain(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	p := newPerformer(t, server, "--no-window").begin()
	server.Listen(servers.Speakers, 2).AwaitSound("sound", 100*time.Millisecond, isSounding)
	server.Stop()
	p.awaitMessage("The sound card has gone away")
	server.Start()
	server.Listen(servers.Speakers, 2).AwaitSound("sound again", 100*time.Millisecond, isSounding)
	p.interrupt()
}

func TestARecordingOutlivesItsProgram(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only on Linux can the sound card be hidden from the program")
	}
	t.Parallel()
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		p := newPerformer(t, nil, "play", "--no-window", "--record", "take.wav").begin()
		p.awaitMessage("No sound card was found")
		path, frames := filepath.Join(p.Dir, "take.wav"), 0
		servers.Await(t, "a checkpoint", func() bool {
			if sound, err := soundfile.Read(disk.Files, path); err == nil {
				frames = sound.Frames()
			}
			return frames > 0
		})
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		err := p.Wait()
		sound := mustReadSound(t, path)
		if sound.Frames() < frames || !isSounding(sound.Channels) {
			t.Errorf("after %v the recording has %d frames, and had %d", signal, sound.Frames(), frames)
		}
		if last := sound.Channels[0][sound.Frames()-1]; signal == os.Interrupt && (err != nil || len(sound.Warnings) > 0 || last != 0) {
			t.Errorf("after Ctrl-C: %v, warnings %v, and the last sample is %g", err, sound.Warnings, last)
		}
	}
}

func TestAStalledProgramCountsItsDropout(t *testing.T) {
	t.Parallel()
	kill := needs.Program(t, "kill")
	for _, device := range []string{"", "system"} {
		server := servers.StartSoundServer(t)
		listener := server.Listen(servers.Speakers, 2)
		p := newPerformer(t, server, "play", "--no-window", "--device", device).begin()
		// The system's card counts nothing during its first two buffers.
		listener.AwaitSamples(0, servers.Rate/2)
		listener.AwaitSound("sound", 300*time.Millisecond, isSounding)
		mustRun(t, p.Dir, kill, "-STOP", strconv.Itoa(p.Process.Pid))
		listener.AwaitSound("the dropout", 100*time.Millisecond, isSilent)
		mustRun(t, p.Dir, kill, "-CONT", strconv.Itoa(p.Process.Pid))
		listener.AwaitSound("sound again", 100*time.Millisecond, isSounding)
		p.interrupt()
		p.awaitMessage("dropouts: ")
	}
}

func isSilent(sound [][]float32) bool { return measure.Peak(sound[0]) == 0 }

func TestSixteenChannelsPlayOrFold(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	server.AddSink("dome", 16)
	if listed, err := newPerformer(t, server, "devices").Output(); err != nil || !regexp.MustCompile(`(?s)output +dome .*16 channels.*input +dome.monitor`).Match(listed) {
		t.Errorf("the devices are %s (%v)", listed, err)
	}
	dome, stereo := server.Listen("dome", 16), server.Listen(servers.Speakers, 2)
	hardRight := []string{"play", "--no-window", "--channels", "16", "--set", "particles.pan=0.5", "--duration", "300ms", "--buffer", "200ms"}
	newPerformer(t, server, append(hardRight, "--device", "dome")...).begin().finish()
	newPerformer(t, server, hardRight...).begin().finish()
	for want, listener := range map[int]*servers.Listener{4: dome, 1: stereo} {
		listener.AwaitSamples(want, servers.Rate/4)
		for channel, samples := range listener.Sound() {
			if peak := measure.Peak(samples); peak > 1e-4 != (channel == want) {
				t.Errorf("channel %d of %d peaks at %g", channel, len(listener.Sound()), peak)
			}
		}
	}
}
