package soundfile

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/blas/gonum"
)

// The filter is a sinc under a Kaiser window. In fractions of the lower rate it
// is flat to 0.45, and 100 dB down from 0.5.
const (
	resampleReach  = 64 // frames to each side, at the lower rate
	resampleCutoff = 0.4745
	kaiserBeta     = 10.06
	resamplePhases = 1024 // positions between two frames, at the lower rate
	maxDecimation  = 1024
)

// Resample returns the sound at another rate, with the same pitch, no delay, and
// the same length to the nearest frame. At the sound's own rate it returns s.
func Resample(s *Sound, rate int) (*Sound, error) {
	if rate == s.Rate {
		return s, nil
	}
	if err := checkLayout(rate, len(s.Channels)); err != nil {
		return nil, err
	}
	if s.Rate > rate*maxDecimation || s.Rate < 1 {
		return nil, fmt.Errorf("cannot resample from %d Hz to %d Hz", s.Rate, rate)
	}
	frames := (int64(s.Frames())*int64(rate) + int64(s.Rate)/2) / int64(s.Rate)
	frames = max(frames, min(int64(s.Frames()), 1))
	if err := checkLength(frames, rate, len(s.Channels)); err != nil {
		return nil, fmt.Errorf("cannot resample the sound: %w", err)
	}
	filter := newPolyphase(s.Rate, rate)
	resampled := &Sound{Rate: rate, Channels: make(planes, len(s.Channels)).resize(int(frames)), Form: s.Form, Warnings: s.Warnings}
	var channels sync.WaitGroup
	for channel, out := range resampled.Channels {
		channels.Go(func() { filter.apply(out, s.Channels[channel]) })
	}
	channels.Wait()
	return resampled, nil
}

// polyphase makes up frames for every down that it reads. Between the usual
// rates it has taps for every position that occurs; otherwise it interpolates
// between two sets.
type polyphase struct {
	up, down int64
	reach    int
	taps     [][]float32 // by position, from 0 to 1 frame inclusive
}

func newPolyphase(from, to int) polyphase {
	divisor := from
	for rest := to; rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	scale := min(1, float64(to)/float64(from))
	p := polyphase{up: int64(to / divisor), down: int64(from / divisor), reach: int(math.Ceil(resampleReach / scale))}
	phases := min(int(p.up), int(math.Ceil(resamplePhases*scale)))
	p.taps = make(planes, phases+1).resize(2 * p.reach)
	gain := 2 * resampleCutoff * scale / besselI0(kaiserBeta)
	for phase, taps := range p.taps {
		for i := range taps {
			distance := float64(i+1-p.reach) - float64(phase)/float64(phases)
			edge := distance / float64(p.reach)
			taps[i] = float32(gain * sinc(2*resampleCutoff*scale*distance) * besselI0(kaiserBeta*math.Sqrt(max(0, 1-edge*edge))))
		}
	}
	return p
}

func (p polyphase) apply(out, in []float32) {
	phases := int64(len(p.taps) - 1)
	for i := range out {
		position := int64(i) * p.down
		first, place := int(position/p.up)+1-p.reach, position%p.up*phases
		phase, between := place/p.up, place%p.up
		out[i] = dotAt(in, first, p.taps[phase])
		if between != 0 {
			out[i] += float32(between) / float32(p.up) * (dotAt(in, first, p.taps[phase+1]) - out[i])
		}
	}
}

// dotAt applies taps from frame first on, with silence around the sound.
func dotAt(in []float32, first int, taps []float32) float32 {
	from, to := max(first, 0), min(first+len(taps), len(in))
	if from >= to {
		return 0
	}
	return gonum.Implementation{}.Sdot(to-from, in[from:], 1, taps[from-first:], 1)
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
