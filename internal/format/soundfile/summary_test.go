package soundfile

import (
	"context"
	"errors"
	"math"
	"os"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

func TestSummaryMeasuresEachChannel(t *testing.T) {
	const frames = 48000
	file, sound := tempFile(t, "x.wav"), append(sine(1000, 48000, frames), make([]float32, frames))
	sound[1][frames-1] = -0.25
	w, err := NewWAV(file, Spec{Rate: 48000, Channels: 2, Format: F32, Frames: frames})
	must(t, err)
	writeInBlocks(t, w, sound, frames)
	s, err := Summarize(t.Context(), disk.Files, file.Name())
	must(t, err)
	if s.Frames != frames || s.Seconds != 1 || s.Peak[0] != 1 || s.Peak[1] != 0.25 ||
		math.Abs(s.RMS[0]-math.Sqrt(0.5)) > 1e-6 || math.Abs(s.RMS[1]-0.25/math.Sqrt(frames)) > 1e-9 {
		t.Errorf("got %+v", s)
	}
}

func TestStalledInputCanBeInterrupted(t *testing.T) {
	output, input, err := os.Pipe()
	must(t, err)
	defer input.Close()
	stdin := os.Stdin
	os.Stdin = output
	defer func() { os.Stdin = stdin }()

	ctx, cancel := context.WithCancel(t.Context())
	content := source(t, 8000, 1, 100000) // more than a pipe holds, so the reader has begun
	go func() {
		_, _ = input.Write(content[:len(content)-100])
		cancel()
	}()
	if _, err := ReadContext(ctx, disk.Files, "-"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
