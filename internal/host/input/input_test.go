package input

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

const toneLevel = 0.5

func tone(hz float64, rate, from, frames int) []float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(toneLevel * math.Sin(2*math.Pi*hz*float64(from+i)/float64(rate)))
	}
	return samples
}

func openFile(t *testing.T, samples []float32, rate int, config Config) *Input {
	t.Helper()
	var file bytes.Buffer
	wav, err := soundfile.NewWAV(&file, soundfile.Spec{Rate: rate, Channels: 1, Format: soundfile.F32, Frames: int64(len(samples))})
	if err != nil || wav.Write([][]float32{samples}) != nil || wav.Close() != nil {
		t.Fatal("the file was not made", err)
	}
	path := filepath.Join(t.TempDir(), "in.wav")
	if err := os.WriteFile(path, file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	in, err := OpenStream(t.Context(), path, config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(in.Close)
	return in
}

func next(in *Input, frames int) []float32 {
	block := [][]float32{make([]float32, frames)}
	in.Read(block)
	return block[0]
}

func TestAFileComesThroughUnchanged(t *testing.T) {
	// Offline it is longer than the queue, and live it is all there from the start.
	for buffer, frames := range map[time.Duration]int{0: 50_000, 50 * time.Millisecond: 8000} {
		want := tone(440, 8000, 3, frames)
		in := openFile(t, want, 8000, Config{Rate: 8000, Buffer: buffer})
		if !slices.Equal(next(in, frames), want) {
			t.Errorf("with a buffer of %v the samples differ", buffer)
		}
		if after := next(in, 1000); measure.Peak(after[500:]) != 0 || !in.HasEnded() || in.Gaps() != 0 {
			t.Errorf("after the end: peak %g, ended %v, %d gaps", measure.Peak(after[500:]), in.HasEnded(), in.Gaps())
		}
	}
}

func TestAnotherRateKeepsPitchLevelAndTime(t *testing.T) {
	for _, rate := range []int{22_050, 44_100, 96_000} {
		got := next(openFile(t, tone(5000, rate, 0, rate/4), rate, Config{Rate: 48_000}), 10_000)
		if worst := measure.Decibels(measure.Difference(got[200:], tone(5000, 48_000, 200, 9800))); worst > -90 {
			t.Errorf("from %d Hz the error is %.0f dB", rate, worst)
		}
	}
	got := next(openFile(t, tone(30_000, 96_000, 0, 24_000), 96_000, Config{Rate: 48_000}), 10_000)
	if alias := measure.Decibels(measure.Peak(got[200:])); alias > -90 {
		t.Errorf("30 kHz folds back at %.0f dB", alias)
	}
}

// A stage is a source and a sound card in simulated time, at a rate low enough to run for minutes.
type stage struct {
	*Input
	speed   float64 // of the source's clock
	written int
	due     float64
}

const stageRate, stageStep = 2000, 20 // 10 ms

func newStage(t *testing.T, speed float64) *stage {
	return &stage{Input: newInput(t.Context(), Config{Rate: stageRate, Buffer: 60 * time.Millisecond}, stageRate, 1, 10*time.Millisecond), speed: speed}
}

// run passes time in which the source brings sound, the card takes it, or both.
func (s *stage) run(seconds float64, brings, takes bool) (heard []float32) {
	for range int(seconds * stageRate / stageStep) {
		const fragment = 7
		for s.due += stageStep * s.speed; s.due >= fragment; s.due, s.written = s.due-fragment, s.written+fragment {
			if brings {
				s.queue.Write(tone(11, stageRate, s.written, fragment))
			}
		}
		if takes {
			heard = append(heard, next(s.Input, stageStep)...)
		}
	}
	return heard
}

func TestClocksThatDriftNeitherBreakNorDelayTheSound(t *testing.T) {
	minutes := 10.0
	if testing.Short() {
		minutes = 1
	}
	for _, speed := range []float64{0.9997, 1.0003} {
		s := newStage(t, speed)
		s.run(20, true, true)
		early := s.Delay()
		heard := s.run(60*minutes, true, true)
		if drift := (s.Delay() - early).Abs(); s.Gaps() != 0 || drift > time.Millisecond || measure.Kink(heard) > 1e-3 || measure.RMS(heard) < 0.35 {
			t.Errorf("at %v: %d gaps, a drift of %v, a kink of %g, RMS %g", speed, s.Gaps(), drift, measure.Kink(heard), measure.RMS(heard))
		}
	}
}

func TestALateSourceIsWaitedFor(t *testing.T) {
	s := newStage(t, 1)
	s.run(1, true, true)
	s.patience, s.config.Buffer = time.Minute, time.Hour
	late := time.AfterFunc(20*time.Millisecond, func() { s.queue.Write(tone(11, stageRate, s.written, stageRate)) })
	defer late.Stop()
	s.Await(stageRate / 2)
	if heard := next(s.Input, stageRate/2); s.Gaps() != 0 || measure.Kink(heard) > 1e-3 {
		t.Errorf("%d gaps, and a kink of %g", s.Gaps(), measure.Kink(heard))
	}
}

func TestBreaksAreSmoothedAndMadeUp(t *testing.T) {
	s := newStage(t, 1)
	heard := s.run(2.02, true, true)
	silence := s.run(0.5, false, true)
	heard = slices.Concat(heard, silence, s.run(2, true, true))
	s.run(0.5, true, false) // the card stalls, and sound piles up
	heard = append(heard, s.run(3, true, true)...)
	if peak := measure.Peak(silence[len(silence)/2:]); peak != 0 || s.Gaps() != 2 || s.Delay() > 30*time.Millisecond {
		t.Errorf("the silence peaks at %g; %d gaps, want 2; the delay ends at %v", peak, s.Gaps(), s.Delay())
	}
	// The fade is only ten frames here, so a jump of up to 1 must come down to less than half of that.
	if step := measure.Difference(heard[1:], heard[:len(heard)-1]); step > 0.3 {
		t.Errorf("the sound jumps by %g", step)
	}
	block := [][]float32{make([]float32, stageStep)}
	if allocations := testing.AllocsPerRun(10, func() { s.Read(block) }); allocations > 0 {
		t.Errorf("Read allocates %v times", allocations)
	}
}
