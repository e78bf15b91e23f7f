package video

import (
	"bytes"
	"image/gif"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const pictures, flash = 30, 17

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func testSpec() Spec {
	colors, _ := palette.Named(palette.Ember)
	return Spec{Width: 7, Height: 5, Palette: colors, FPS: 30, Side: 64, Rate: 48000, Layout: granular.AmbiX()}
}

// film makes a second of darkness and silence, with one red picture and a beep under it.
func film(t *testing.T, name string, spec Spec) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := New(&file, name, spec)
	must(t, err)
	defer w.Discard()
	for picture := range int64(pictures) {
		cells, sound := make([]uint8, 35), make([]float32, spec.SoundFrame(picture+1)-spec.SoundFrame(picture))
		if picture == flash {
			cells = bytes.Repeat([]uint8{128}, 35)
			for i := range sound {
				sound[i] = float32(0.5 * math.Cos(float64(i)/5))
			}
		}
		cells[34] = 255
		must(t, w.WritePicture(cells))
		must(t, w.WriteSound(slices.Repeat([][]float32{sound}, spec.Layout.Channels())))
	}
	must(t, w.Close())
	return file.Bytes()
}

func TestGIFKeepsPicturesAndTime(t *testing.T) {
	t.Setenv("PATH", "")
	decoded, err := gif.DecodeAll(bytes.NewReader(film(t, "x.GIF", testSpec())))
	must(t, err)
	centiseconds := 0
	for i, picture := range decoded.Image {
		centiseconds += decoded.Delay[i]
		if (picture.At(53, 35) == testSpec().Palette[128]) != (i == flash) || picture.ColorIndexAt(54, 36) != 255 {
			t.Errorf("picture %d is wrong", i)
		}
	}
	if len(decoded.Image) != pictures || centiseconds != 100 || decoded.Config.Width != 63 || decoded.Config.Height != 45 {
		t.Errorf("%d pictures of %d by %d in %d cs", len(decoded.Image), decoded.Config.Width, decoded.Config.Height, centiseconds)
	}
}

func TestMP4HasPictureAndSoundInStep(t *testing.T) {
	ffmpeg, ffprobe := needs.Program(t, "ffmpeg"), needs.Program(t, "ffprobe")
	path, scratch := filepath.Join(t.TempDir(), "x.mp4"), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	spec := testSpec()
	spec.Layout, _ = granular.Ring(11)
	must(t, os.WriteFile(path, film(t, path, spec), 0o600))

	streams, err := exec.Command(ffprobe, "-v", "error", "-of", "csv=p=0", "-show_entries", "stream=codec_type,start_time,duration", path).Output()
	must(t, err)
	if got := strings.Fields(string(streams)); !slices.Equal(got, []string{"video,0.000000,1.000000", "audio,0.000000,1.000000"}) {
		t.Errorf("ffprobe finds %q", got)
	}
	corners, err := exec.Command(ffmpeg, "-i", path, "-vf", "format=rgb24,crop=1:1:8:8", "-f", "rawvideo", "-").Output()
	must(t, err)
	for i := range pictures {
		want := spec.Palette[0]
		if i == flash {
			want = spec.Palette[128]
		}
		for k, level := range []uint8{want.R, want.G, want.B} {
			if got := corners[3*i+k]; math.Abs(float64(got)-float64(level)) > 8 {
				t.Fatalf("picture %d is %v, want %v", i, corners[3*i:3*i+3], want)
			}
		}
	}
	sound, err := soundfile.Read(disk.Files, path)
	must(t, err)
	onset := slices.IndexFunc(sound.Channels[1], func(x float32) bool { return x > 0.25 })
	if late := int64(onset) - spec.SoundFrame(flash); late < -48 || late > 48 {
		t.Errorf("the beep is %d frames late", late)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	t.Setenv("PATH", "")
	for name, want := range map[string]string{"x.mp4": "put ffmpeg on PATH", "x.avi": ".mp4 or .gif"} {
		if _, err := New(io.Discard, name, testSpec()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
