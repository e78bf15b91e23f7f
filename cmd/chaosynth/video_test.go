package main

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// A uniform grid that alternates between quiescent and burned is dark and
// silent, then bright and loud, so each picture can be held against its sound.
func TestVideoPicturesAreInStepWithTheSound(t *testing.T) {
	ffmpeg, dir := needs.Program(t, "ffmpeg"), t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "dark.pgm"), []byte("P2 1 1 2 0"), 0o600); err != nil {
		t.Fatal(err)
	}
	mustRun(t, dir, "chaosynth", "render", "--ticks", "5", "--channels", "1", "-o", "a.wav", "--video", "a.mp4",
		"--set", "grid={width=200,height=3,cols=1,rows=1,states=3,init=dark.pgm,tick=100ms}",
		"--set", "particles={frequencies=[30000,1000,1000],amplitudes=-6,length=100ms,fade=0.05}")
	mustRun(t, dir, ffmpeg, "-i", "a.mp4", "-vf", "scale=1:1", "-pix_fmt", "gray", "-f", "rawvideo", "pictures.raw", "-f", "f32le", "sound.raw")
	pictures, raw := mustRead(t, dir, "pictures.raw"), mustRead(t, dir, "sound.raw")
	if len(pictures) != 25 {
		t.Fatalf("%d pictures in half a second", len(pictures))
	}
	for i, brightness := range pictures {
		sound := make([]float32, 480) // the middle of the picture's 20 ms
		for j := range sound {
			sound[j] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*(960*i+240+j):]))
		}
		if want := i/5%2 == 1; brightness > 128 != want || measure.RMS(sound) > 0.2 != want {
			t.Errorf("picture %d has brightness %d and level %.2f", i, brightness, measure.RMS(sound))
		}
	}
}
