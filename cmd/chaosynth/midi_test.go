package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
)

func TestSongsAsSequencersWriteThem(t *testing.T) {
	t.Parallel()
	const rate = 8000
	for _, c := range []struct {
		song, release string
		seconds       float64 // of the render
		at, hz        float64 // a moment, and what sounds then; 0 for silence
	}{
		{"repeated-note", "300ms", 1.3, 0.85, 672.7},
		{"cc123-under-pedal", "300ms", 4.3, 1.2, 400},
		{"cc121-pedal", "300ms", 4.3, 1.4, 0},
		{"cc121-bend", "300ms", 3.3, 1, 400},
		{"cc120", "20s", 24, 1.01, 0},
		{"rpn-bend12", "300ms", 3.3, 1, 800},
		{"mpe-note-bend12", "300ms", 3.3, 1, 800},
		{"mpe-master-pedal", "300ms", 4.3, 2, 400},
		{"format2", "300ms", 3.3, 2.85, 0},
		{"late-end", "300ms", 20.3, 1.4, 0},
	} {
		dir := t.TempDir()
		song, err := filepath.Abs(filepath.Join("testdata", "midi", c.song+".mid"))
		if err != nil {
			t.Fatal(err)
		}
		mustRun(t, dir, "chaosynth", append([]string{"render", "--midi", song, "--rate", "8000", "--format", "f32", "-o", "song.wav",
			"--set", "midi.release=" + c.release, "--set", "grid={width=16,height=16}"}, sineFlags...)...)
		sound := mustReadSound(t, dir, "song.wav").Channels[0]
		hz, amplitude := measure.NewSpectrum(sound[int(c.at*rate):][:rate/8], rate).Strongest(50, 2000)
		if len(sound) != int(math.Round(c.seconds*rate)) || c.hz == 0 && amplitude > 1e-6 || c.hz > 0 && (amplitude < 0.04 || math.Abs(hz-c.hz) > 1) {
			t.Errorf("%s lasts %v s, and at %v s has %.1f Hz at %.3f", c.song, float64(len(sound))/rate, c.at, hz, amplitude)
		}
	}
}
