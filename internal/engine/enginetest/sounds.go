package enginetest

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Signal is a mono engine.Input that computes each sample from its time in seconds.
type Signal struct {
	Rate  int
	At    func(seconds float64) float64
	frame int
}

// Channels implements engine.Input.
func (s *Signal) Channels() int { return 1 }

// Read implements engine.Input.
func (s *Signal) Read(block [][]float32) {
	for i := range block[0] {
		block[0][i] = float32(s.At(float64(s.frame) / float64(s.Rate)))
		s.frame++
	}
}

// Sine returns a sine for a Signal.
func Sine(hz, amplitude float64) func(seconds float64) float64 {
	return func(seconds float64) float64 { return amplitude * math.Sin(2*math.Pi*hz*seconds) }
}

// WriteSound writes a WAV file with one channel for each signal, and returns its path as a TOML string.
func WriteSound(t testing.TB, rate int, seconds float64, signals ...func(float64) float64) string {
	t.Helper()
	frames, path := int(math.Round(seconds*float64(rate))), filepath.Join(t.TempDir(), "sound.wav")
	channels := make([][]float32, len(signals))
	for i, at := range signals {
		channels[i] = make([]float32, frames)
		(&Signal{Rate: rate, At: at}).Read(channels[i:])
	}
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	writer, err := soundfile.NewWAV(file, soundfile.Spec{Rate: rate, Channels: len(channels), Format: soundfile.F32, Frames: int64(frames)})
	if err == nil {
		err = writer.Write(channels)
	}
	if err == nil {
		err = writer.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	return patch.Quote(filepath.ToSlash(path))
}
