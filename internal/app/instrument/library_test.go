package instrument

import (
	"errors"
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/render"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

func TestSavingAsksBeforeItOverwrites(t *testing.T) {
	b := newBench(t, twoSines)
	path := b.file("mine.toml", "precious")
	b.must(b.SetNumber("grid.k", 5))
	if err := b.Save("mine", false); !errors.Is(err, fs.ErrExist) {
		t.Errorf("the error is %v", err)
	}
	if content, _ := os.ReadFile(path); string(content) != "precious" {
		t.Errorf("the file now has %q", content)
	}
	b.must(b.Save("mine", true))
	saved, err := patch.Load(disk.Files, path)
	if frame := b.observe(); err != nil || !saved.Equal(b.Editor.Patch()) || frame.Unsaved || frame.Name != "mine" {
		t.Errorf("saved as %q (%v); unsaved: %v", frame.Name, err, frame.Unsaved)
	}
}

func TestATildeIsTheHomeFolderWhenSavingAndChoosingFiles(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	b := newBench(t, twoSines)
	b.must(b.Save(filepath.Join("~", "mine"), false))
	for typed, want := range map[string]string{"~": home, "~/": home, "~/mine.toml": filepath.Join(home, "mine.toml")} {
		if file, exists := b.Locate(t.TempDir(), typed); !exists || file.Path != want {
			t.Errorf("%s leads to %s, want %s; it exists: %v", typed, file.Path, want, exists)
		}
	}
	if file, _ := b.Locate(home, "~mine.toml"); file.Path != filepath.Join(home, "~mine.toml") {
		t.Errorf("a name that begins with a tilde leads to %s", file.Path)
	}
}

func TestAPatchReloadsHoweverItIsSaved(t *testing.T) {
	b := newBench(t, twoSines)
	path := b.file("live.toml", twoSines)
	b.must(b.Open(path))
	tuned := func(hz string) string { return strings.Replace(twoSines, "200", hz, 1) }
	for hz, save := range map[string]func(text string){
		"210": func(text string) { b.file("live.toml", text) },
		"220": func(text string) { b.must(os.Rename(b.file("new", text), path)) },
		"230": func(text string) { b.must(os.Rename(path, path+"~")); b.file("live.toml", text) },
	} {
		save(tuned(hz))
		servers.Await(t, hz, func() bool { return b.text("particles.frequencies") == hz })
	}
	b.file("live.toml", tuned("400"))
	servers.Await(t, "400", func() bool { return b.text("particles.frequencies") == "400" })
	b.file("live.toml", tuned("'high'"))
	servers.Await(t, "the error", func() bool { return strings.Contains(b.observe().Problem, "live.toml:3: particles.frequencies") })
	b.expectSines("with a wrong file", []float64{400}, 0.1)
	b.file("live.toml", twoSines)
	servers.Await(t, "the error to go", func() bool { return b.observe().Problem == "" })
	b.expectSines("mended", []float64{200}, 0.1)
}

func TestSavingAPatchUnchangedTakesUpItsFiles(t *testing.T) {
	b := newBench(t, twoSines)
	path, source := b.file("live.toml", twoSines), filepath.Join(b.options.Folder, "later.wav")
	b.must(b.Open(path))
	const text = "stretch = { source = 'later.wav', paired = true }"
	b.file("live.toml", text)
	servers.Await(t, "the error", func() bool { return strings.Contains(b.observe().Problem, "later.wav") })
	for _, hz := range []float64{500, 900} {
		b.must(errors.Join(os.Rename(tone(t, hz), source), os.Chtimes(source, time.Time{}, time.Unix(int64(hz), 0))))
		b.file("live.toml", text)
		servers.Await(t, "the new sound", func() bool { return b.levels(hz)[0] > 0.1 && b.observe().Problem == "" })
	}
}

func TestSavingASceneTakesUpItsScript(t *testing.T) {
	b, sound := newBench(t, twoSines), patch.Quote(tone(t, 500))
	const text = "script.a.file = 'a.star'"
	b.must(b.Open(b.file("live.toml", twoSines)))
	for octave, hz := range []float64{500, 1000} {
		script := b.file("a.star", fmt.Sprintf("for _ in range(3):\n    play(%s, pitch=%d)\n    wait(0.5)\n", sound, 12*octave))
		b.must(os.Chtimes(script, time.Time{}, time.Unix(int64(hz), 0)))
		b.file("live.toml", text)
		servers.Await(t, "the new script", func() bool { return b.levels(hz)[0] > 0.05 })
	}
}

func TestALongTickIsNotWaitedOut(t *testing.T) {
	b := newBench(t, strings.Replace(twoSines, "width", "tick = '30s', width", 1))
	b.play(100 * time.Millisecond)
	b.must(errors.Join(b.SetText("particles.frequencies", "400"), b.SetText("grid.tick", "30ms")))
	b.expectSines("with a short tick", []float64{200, 400}, 0, 0.1)
}

// dropSound returns once the sound has been read and is played.
func (b *bench) dropSound(path string) {
	b.t.Helper()
	b.must(b.Open(path))
	servers.Await(b.t, "the dropped sound", func() bool {
		return strings.Contains(strings.Join(b.observe().Notices, " "), "is now "+filepath.Base(path))
	})
}

func TestTheLastSoundDroppedIsPlayed(t *testing.T) {
	b, first, last := newBench(t, twoSines), tone(t, 500), tone(t, 700)
	b.must(errors.Join(b.Open(first), b.Open(last)))
	servers.Await(t, "the last sound", func() bool { return b.text("stretch.source") == patch.Quote(last) })
	b.stop()
	b.chores.Wait()
	b.expectText("stretch.source", patch.Quote(last))
}

func TestDroppedFiles(t *testing.T) {
	b := newBench(t, twoSines)
	rendered := filepath.Join(b.options.Folder, "rendered.wav")
	_, err := render.Job{Patch: enginetest.Parse(t, "duration = '0.2s'\noutput.rate = 8000\ngrid.k = 11"), Sound: rendered}.Run(t.Context())
	b.must(err)
	b.must(b.Open(rendered))
	b.expectText("grid.k", "11")
	b.expectText("output.rate", "48000")

	b.must(b.Do(viewer.Pause))
	b.must(b.Open(b.file("seed.pgm", "P2 1 1 39 5")))
	b.play(100 * time.Millisecond)
	if cells := b.observe().Grid.Picture; slices.Min(cells) != 5 || slices.Max(cells) != 5 {
		t.Errorf("the image gave states from %d to %d", slices.Min(cells), slices.Max(cells))
	}

	var plain strings.Builder
	wav, err := soundfile.NewWAV(&plain, soundfile.Spec{Rate: rate, Channels: 1, Format: soundfile.S16, Frames: rate})
	b.must(errors.Join(err, wav.Write([][]float32{make([]float32, rate)}), wav.Close()))
	sound := b.file("plain.wav", plain.String())
	b.dropSound(sound)
	b.expectText("stretch.source", patch.Quote(sound))
	if b.Editor.Patch().Has(patch.Particles) {
		t.Error("the particles play on beside the dropped sound")
	}
	b.must(errors.Join(b.Do(viewer.Undo), b.SetText("cloud.source", "sine")))
	b.dropSound(sound)
	b.expectText("cloud.source", patch.Quote(sound))
	if !b.Editor.Patch().Has(patch.Particles) {
		t.Error("the particles are gone, though they did not play alone")
	}

	before := b.Editor.Patch()
	expectError(t, b.Open(b.file("notes.txt", "buy milk")), "notes.txt:1")
	expectError(t, b.Open(b.file("junk.bin", "\x00\x01\x02\xff")), "junk.bin")
	b.must(b.Open(b.file("hollow.wav", plain.String()[:plain.Len()-2*rate])))
	servers.Await(t, "a failure that names the file", func() bool { return strings.Contains(strings.Join(b.observe().Failures, " "), "hollow.wav") })
	expectError(t, b.Open(b.options.Folder), "not a file")
	if b.Editor.Patch() != before {
		t.Error("a wrong file changed the patch")
	}
}

func TestRecordingsAndScreenshotsTakeUnusedNames(t *testing.T) {
	b := newBench(t, twoSines+"output.format = 'f32'")
	expectError(t, b.Record(b.file("untitled.wav", "precious")), "exists")
	b.play(50 * time.Millisecond)
	b.must(b.Do(viewer.StartRecording))
	want := b.play(300 * time.Millisecond)
	if frame := b.observe(); !frame.Recording || frame.Recorded != 300*time.Millisecond {
		t.Errorf("recording: %v, for %v", frame.Recording, frame.Recorded)
	}
	b.must(b.Do(viewer.StopRecording))
	if sound, err := soundfile.Read(disk.Files, filepath.Join(b.options.Folder, "untitled-2.wav")); err != nil || !slices.Equal(sound.Channels[0], want) {
		t.Errorf("the recording is not what was played (%v)", err)
	}

	b.must(b.SaveScreenshot(image.NewGray(image.Rect(0, 0, 3, 2))))
	servers.Await(t, "the screenshot", func() bool {
		content, _ := os.ReadFile(filepath.Join(b.options.Folder, "untitled.png"))
		picture, err := png.Decode(strings.NewReader(string(content)))
		return err == nil && picture.Bounds().Dx() == 3
	})
}
