package csound

import (
	"bytes"
	"io"
	"math"
	"os"
	"os/exec"
	"testing"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const rate = 44100

// perform runs real Csound on the notes, and returns its interleaved samples.
func perform(t *testing.T, notes []Note, frames int) []float64 {
	t.Helper()
	program, channels := needs.Program(t, "csound"), len(notes[0].Gains)
	t.Chdir(t.TempDir())
	var document bytes.Buffer
	score := NewScore(&document, rate, channels)
	for _, note := range notes {
		score.Add(note)
	}
	if err := score.Close(float64(frames) / rate); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("x.csd", document.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if log, err := exec.Command(program, "-o", "out.wav", "x.csd").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	sound, err := soundfile.Read(disk.Files, "out.wav")
	if err != nil {
		t.Fatal(err)
	}
	if sound.Frames() != frames || len(sound.Channels) != channels {
		t.Fatalf("Csound wrote %d channels of %d frames, want %d of %d", len(sound.Channels), sound.Frames(), channels, frames)
	}
	samples := make([]float64, frames*channels)
	for i := range samples {
		samples[i] = float64(sound.Channels[i%channels][i/channels])
	}
	return samples
}

func TestCsoundPlaysEveryPartialToTheSample(t *testing.T) {
	const frames, length, attack, release = 9000, 3001, 100, 701
	want := make([]float64, 3*frames)
	notes := []Note{{Length: 1, Frequency: rate * 0.6, Amplitude: 0.5, Gains: []float32{1, 1, 1}}}
	for i := range 6 { // the last is cut by the end of the sound
		start, hz := 1237*i, 220.5*float64(i+1)
		note := Note{
			Start: float64(start) / rate, Length: float64(length) / rate,
			Attack: float64(attack) / rate, Release: float64(release) / rate,
			Shape: granular.Shape(i % 4), Frequency: hz, Amplitude: 0.3, Gains: []float32{1, 0, 0.1 * float32(i)},
		}
		notes = append(notes, note)
		envelope := make([]float32, min(length, frames-start))
		granular.Envelope{Shape: note.Shape, Attack: attack, Release: release}.Fill(envelope, 0, length)
		for j, level := range envelope {
			for channel, gain := range note.Gains {
				want[3*(start+j)+channel] += 0.3 * float64(level*gain) * math.Sin(2*math.Pi*hz*float64(start+j)/rate)
			}
		}
	}
	for i, got := range perform(t, notes, frames) {
		if math.Abs(got-want[i]) > 1e-3 {
			t.Fatalf("frame %d, channel %d is %.5f, want %.5f", i/3, i%3, got, want[i])
		}
	}
}

func TestGlideBendsThenHolds(t *testing.T) {
	sound := perform(t, []Note{{Length: 0.2, From: 1000, Frequency: 3000, Glide: 0.1, Amplitude: 0.5, Gains: []float32{1}}}, rate/5)
	var cycles [2]int
	for i := 1; i < len(sound); i++ {
		if sound[i-1] < 0 && sound[i] >= 0 {
			cycles[2*i/len(sound)]++
		}
	}
	if cycles[0] < 199 || cycles[0] > 201 || cycles[1] < 299 || cycles[1] > 301 {
		t.Errorf("counted %v cycles, want 200 and 300", cycles)
	}
}

func TestBadNotesAreReported(t *testing.T) {
	for _, note := range []Note{{Gains: []float32{1, 1}}, {Length: 1, Amplitude: math.NaN(), Gains: []float32{1}}} {
		score := NewScore(io.Discard, rate, 1)
		score.Add(note)
		if score.Close(1) == nil {
			t.Errorf("accepted %+v", note)
		}
	}
}
