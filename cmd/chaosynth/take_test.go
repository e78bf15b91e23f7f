package main

import (
	"bytes"
	"encoding/binary"
	"image/gif"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func expectSameSound(t *testing.T, dir, recorded, again string) {
	t.Helper()
	want, got := slices.Concat(mustReadSound(t, dir, recorded).Channels...), slices.Concat(mustReadSound(t, dir, again).Channels...)
	if len(got) != len(want) || measure.Peak(want) < 0.01 {
		t.Fatalf("%s has %d samples, and %s %d that peak at %g", again, len(got), recorded, len(want), measure.Peak(want))
	}
	if difference := measure.Difference(got, want); !(difference < 1e-5) {
		t.Errorf("%s differs from %s by %.1f dBFS", again, recorded, measure.Decibels(difference))
	}
}

func TestATakePlayedOverOSCRendersAgain(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		p := newPerformer(t, servers.StartSoundServer(t), "play", "--no-window", "--osc", "0", "--record", "take.wav").begin()
		for _, message := range []string{
			"/grid/width i 60", "/paint iiii 10 10 39 8", "/particles/pitch f 3.3", "/note ii 67 100", "/reverb/mix f 0.4",
			"/note ii 67 0", "/midi/drone s always", "/preset s glass", "/morph sf riverrun 0.3", "/cloud/density f 400",
		} {
			mustRun(t, p.Dir, needs.Program(t, "oscsend"), append([]string{"127.0.0.1", p.oscPort()}, strings.Fields(message)...)...)
		}
		frames := -1
		servers.Await(t, "the last message, and then more sound", func() bool {
			events, _ := os.ReadFile(filepath.Join(p.Dir, "take.wav.events"))
			sound, err := soundfile.Read(disk.Files, filepath.Join(p.Dir, "take.wav")) // it fails until there is a frame
			if err != nil || !bytes.Contains(events, []byte(`"cloud.density":"400"`)) {
				return false
			}
			now := sound.Frames()
			if frames < 0 {
				frames = now
			}
			return now > frames
		})
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		_ = p.Wait()
		if _, err := os.Stat(filepath.Join(p.Dir, "take.wav.events")); (err == nil) != (signal == os.Kill) {
			t.Errorf("after %v, the file of events: %v", signal, err)
		}
		mustRun(t, p.Dir, "chaosynth", "render", "take.wav", "-o", "again.flac", "--video", "again.gif", "--picture", "again.png")
		expectSameSound(t, p.Dir, "take.wav", "again.flac")
		mustRun(t, p.Dir, "chaosynth", "render", "again.flac", "-o", "third.wav")
		expectSameSound(t, p.Dir, "take.wav", "third.wav")

		film, err := gif.DecodeAll(bytes.NewReader(mustRead(t, p.Dir, "again.gif")))
		if err != nil {
			t.Fatal(err)
		}
		hundredths := 0
		for _, delay := range film.Delay {
			hundredths += delay
		}
		if want := mustReadSound(t, p.Dir, "take.wav").Frames() * 100 / servers.Rate; hundredths < want || hundredths > want+4 {
			t.Errorf("the video lasts %d hundredths of a second, and the take %d", hundredths, want)
		}
		// Other programs must pass over the events.
		if got, _ := exec.Command(needs.Program(t, "sox"), filepath.Join(p.Dir, "take.wav"), "-t", "u8", "-c", "1", "-").Output(); len(got) != mustReadSound(t, p.Dir, "take.wav").Frames() {
			t.Errorf("sox reads %d frames", len(got))
		}
	}
}

func TestAStoredTakeRendersAgain(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	stored, _ := filepath.Abs(filepath.Join("testdata", "version-1", "take.wav"))
	if err := os.WriteFile(filepath.Join(dir, "take.wav"), mustRead(t, stored), 0o666); err != nil {
		t.Fatal(err)
	}
	mustRun(t, dir, "chaosynth", "render", "take.wav", "-o", "again.wav")
	expectSameSound(t, dir, "take.wav", "again.wav")
}

func TestAModuleOutsidePullsTheSamplesOfRender(t *testing.T) {
	needs.Time(t)
	t.Parallel()
	dir, root := t.TempDir(), needs.Root(t)
	program := regexp.MustCompile("(?s)```go\n(.*?)```").FindSubmatch(mustRead(t, root, "README.md"))[1]
	for name, content := range map[string]string{
		"go.mod": strings.Replace(string(mustRead(t, root, "go.mod")), "module github.com/chaosynth/chaosynth", "module scratch", 1) +
			"require github.com/chaosynth/chaosynth v0.0.0\nreplace github.com/chaosynth/chaosynth => " + strconv.Quote(root) + "\n",
		"go.sum": string(mustRead(t, root, "go.sum")),
		"main.go": `package main; import ("encoding/binary"; "log"; "os"; "github.com/chaosynth/chaosynth"); func main() {` + "\n" +
			string(program) + `file, _ := os.Create("left.f32"); binary.Write(file, binary.LittleEndian, block[0]) }`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	mustRun(t, dir, needs.Program(t, "go"), "run", ".")
	mustRun(t, dir, "chaosynth", "render", "spirals", "--set", "particles.pitch=7", "--duration", "2s", "--format", "f32", "-o", "render.wav")
	pulled := make([]float32, 48_000)
	if _, err := binary.Decode(mustRead(t, dir, "left.f32"), binary.LittleEndian, pulled); err != nil {
		t.Fatal(err)
	}
	if difference := measure.Difference(pulled, mustReadSound(t, dir, "render.wav").Channels[0][:len(pulled)]); !(difference < 1e-5) || measure.Peak(pulled) < 0.01 {
		t.Errorf("the README's program differs from render by %.1f dBFS", measure.Decibels(difference))
	}
}
