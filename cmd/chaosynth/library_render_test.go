package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const (
	libraryRate = 48000
	oneTone     = "--set grid.cols=1 --set grid.rows=1 --set particles.frequencies=217.3"
	steadyNoise = "rain --set water.depth=0 --set water.flow=20000 --set water.level=-34"
)

// renderWith renders out.wav in a new folder.
func renderWith(t *testing.T, args string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	mustRun(t, dir, "chaosynth", append([]string{"render", "-o", "out.wav"}, strings.Fields(args)...)...)
	return dir
}

func TestLoudnessAgreesWithFFmpeg(t *testing.T) {
	needs.Time(t)
	for args, want := range map[string]float64{"brook": -23, "cave --loop": -18, "spirals --set output.channels=1 --set output.rate=44100": -30, "rain --set output.channels=4": -16} {
		dir := renderWith(t, args+" --duration 8s --loudness "+strconv.Itoa(int(want)))
		report, err := exec.CommandContext(t.Context(), needs.Program(t, "ffmpeg"), "-nostats", "-i", filepath.Join(dir, "out.wav"), "-af", "ebur128", "-f", "null", "-").CombinedOutput()
		found := regexp.MustCompile(`Integrated loudness:\s+I:\s+(\S+)`).FindSubmatch(report)
		if err != nil || found == nil {
			t.Fatalf("%v: %s", err, report)
		}
		if got, _ := strconv.ParseFloat(string(found[1]), 64); math.Abs(got-want) > 0.2 {
			t.Errorf("%s is at %g LUFS, want %g", args, got, want)
		}
	}
}

func TestALoopPlayedTwiceHasNoStepOrDip(t *testing.T) {
	const frames, span = 2 * libraryRate, libraryRate / 10
	for _, args := range []string{oneTone, oneTone + " --loudness -14", steadyNoise, steadyNoise + " --set reverb.mix=1 --set reverb.decay=5s"} {
		dir := renderWith(t, args+" --loop --duration 2s")
		loop := mustReadSound(t, dir, "out.wav").Channels[0]
		if len(loop) != frames {
			t.Fatalf("%s lasts %d frames", args, len(loop))
		}
		twice := slices.Concat(loop, loop)
		if join, inside := measure.Kink(twice[frames-4:frames+4]), measure.Kink(loop); join > 1.05*inside {
			t.Errorf("%s has a step of %g at its join, and at most %g elsewhere", args, join, inside)
		}
		for from := frames - span; from < frames+6*span; from += span / 2 {
			if change := measure.Decibels(measure.RMS(twice[from:][:span]) / measure.RMS(loop)); math.Abs(change) > 2 {
				t.Errorf("%s changes by %.1f dB, %d frames after its join", args, change, from-frames)
			}
		}
		_, chunk, found := bytes.Cut(mustRead(t, dir, "out.wav"), []byte("smpl"))
		word := func(index int) uint32 { return binary.LittleEndian.Uint32(chunk[4*index:]) }
		if loops, first, last := 8, 12, 13; !found || word(loops) != 1 || word(first) != 0 || word(last) != frames-1 {
			t.Errorf("%s has no smpl chunk that loops the whole file", args)
		}
	}
}

func TestFadesShapeOnlyTheEnds(t *testing.T) {
	plain := mustReadSound(t, renderWith(t, oneTone+" --duration 3s"), "out.wav").Channels[0]
	faded := mustReadSound(t, renderWith(t, oneTone+" --duration 3s --fade-in 0.5s --fade-out 1s"), "out.wav").Channels[0]
	for seconds, want := range map[float64]float64{0.02: 0, 0.25: 0.5, 0.6: 1, 1.9: 1, 2.5: 0.5, 2.97: 0} {
		from, frames := int((seconds-0.01)*libraryRate), libraryRate/50
		if got := measure.RMS(faded[from:][:frames]) / measure.RMS(plain[from:][:frames]); math.Abs(got-want) > 0.02 {
			t.Errorf("the gain at %g s is %.2f, want %g", seconds, got, want)
		}
	}
}

func TestVariationsDifferAndReplaceNothing(t *testing.T) {
	dir := renderWith(t, "brook --duration 0.3s --seed 5 --variations 2")
	mustRun(t, dir, "chaosynth", "render", "brook", "--duration", "0.3s", "--seed", "6", "--variations", "1", "-o", "out.wav")
	sound := func(name string) []float32 { return mustReadSound(t, dir, name).Channels[0] }
	if slices.Equal(sound("out-1.wav"), sound("out-2.wav")) || !slices.Equal(sound("out-2.wav"), sound("out-3.wav")) {
		t.Error("the files are not those of the seeds 5, 6 and 6")
	}
}
