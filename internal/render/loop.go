package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/resample"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// maxLoopSamples bounds a loop, which is held in memory: 23 minutes of stereo at 48 kHz.
	maxLoopSamples = 1 << 27
	// The end of a loop crossfades into its start over a quarter of it, or this long.
	loopFadeSeconds = 0.5
	// To bring a tone's end into phase with its start, the loop may be resampled
	// by up to this share of its length, which is 5 cents, or by these seconds.
	mostSlipShare, mostSlipSeconds = 0.003, 0.025
)

// loopPlan is the frames that a loop is made from.
type loopPlan struct{ length, fade, slip int }

func (f *finisher) planLoop() (loopPlan, error) {
	length, channels := f.Options.Frames, f.Patch.Layout().Channels()
	if length*int64(channels) > maxLoopSamples {
		return loopPlan{}, f.Patch.Blame(patch.Duration.Param, fmt.Errorf("a loop of %d channels at this rate can last %.0fs", channels, maxLoopSamples/float64(channels)/f.rate()))
	}
	return loopPlan{
		length: int(length), fade: int(max(min(float64(length)/4, loopFadeSeconds*f.rate()), 1)),
		slip: int(min(mostSlipShare*float64(length), mostSlipSeconds*f.rate())),
	}, nil
}

// frames is how much sound the plan takes.
func (p loopPlan) frames() int { return p.length + p.fade + 2*p.slip }

// looped returns the loop that is made of a longer sound. What sounds past its
// end fades out while the start fades in, and is added to the start. If the
// sound is dry, that is done around the effects, so that their tails wrap too.
func (f *finisher) looped(longer sound, plan loopPlan, dry bool) (sound, error) {
	channels, filled := f.Patch.Layout().Channels(), 0
	source := planar.Make(channels, plan.frames())
	if err := longer(func(block [][]float32) error {
		planar.Add(source, block, filled)
		filled += len(block[0])
		return nil
	}); err != nil {
		return nil, err
	}
	source = plan.inPhase(source)
	plan.fadeEnds(source)

	loop, at, view := planar.Make(channels, plan.length), 0, planar.NewBuffer(channels, 0)
	wrap := func(block [][]float32) error {
		for from := 0; from < len(block[0]); {
			count := min(len(block[0])-from, plan.length-at)
			planar.Add(loop, view.View(block, from, from+count), at)
			from, at = from+count, (at+count)%plan.length
		}
		return nil
	}
	var err error
	if dry {
		err = f.throughEffects(source, wrap)
	} else {
		err = wrap(source)
	}
	return func(write func([][]float32) error) error {
		for from := 0; from < plan.length; from += blockFrames {
			if err := cmp.Or(f.ctx.Err(), write(view.View(loop, from, min(from+blockFrames, plan.length)))); err != nil {
				return err
			}
		}
		return nil
	}, err
}

// throughEffects passes a dry sound, and the tail that it leaves, to write.
func (f *finisher) throughEffects(dry [][]float32, write func([][]float32) error) error {
	options := engine.Options{Config: f.Options.Config, Sounds: f.Options.Sounds, Layers: &memoryInput{slices.Clone(dry)}}
	options.Frames, options.Paused = 0, !f.Patch.UsesGrid()
	e, err := engine.New(f.Patch, options)
	if err != nil {
		return err
	}
	defer e.Close()
	options.Frames = int64(len(dry[0])) + int64(f.Patch.TailSeconds()*f.rate())
	return stream(f.ctx, engine.NewSequencer(e, nil), options, write)
}

// memoryInput is a sound and then silence.
type memoryInput struct{ rest [][]float32 }

func (m *memoryInput) Channels() int { return len(m.rest) }

func (m *memoryInput) Read(block [][]float32) {
	for channel, samples := range block {
		count := copy(samples, m.rest[channel])
		clear(samples[count:])
		m.rest[channel] = m.rest[channel][count:]
	}
}

// likeness is the correlation between frames of a sound and those a period later.
func likeness(sound [][]float32, from, frames, period int) float64 {
	var product, early, late float64
	for _, samples := range sound {
		a, b := samples[from:][:frames], samples[from+period:][:frames]
		product, early, late = product+float64(resample.Dot(a, 0, b)), early+float64(resample.Dot(a, 0, a)), late+float64(resample.Dot(b, 0, b))
	}
	return product / math.Sqrt(early*late+1e-30)
}

// inPhase returns length+fade frames of the source. If a slightly different
// period would join a tone much better, they are resampled so that it is the length.
func (p loopPlan) inPhase(source [][]float32) [][]float32 {
	const comparedFrames, tonal, worthIt = 8192, 0.5, 0.05
	frames := min(p.fade, comparedFrames)
	from, period := (p.fade-frames)/2, p.length
	best := max(likeness(source, from, frames, period)+worthIt, tonal)
	for slip := 1; slip <= p.slip; slip++ {
		for _, other := range []int{p.length - slip, p.length + slip} {
			if like := likeness(source, from, frames, other); like > best {
				period, best = other, like+worthIt/10 // a greater slip must do better still
			}
		}
	}
	if period == p.length {
		return planar.NewBuffer(len(source), 0).View(source, 0, p.length+p.fade)
	}
	resampled := planar.Make(len(source), p.length+p.fade)
	resample.Convert(resampled, source, period, p.length)
	return resampled
}

// fadeEnds fades the start in and the overhang out, so that their sum keeps its
// power: unrelated sounds add in power, and like ones in amplitude.
func (p loopPlan) fadeEnds(sound [][]float32) {
	like := max(likeness(sound, 0, p.fade, p.length), -0.7)
	for i := range p.fade {
		in, out := math.Sincos(math.Pi / 2 * float64(fade.Ease(float32(i)/float32(p.fade))))
		scale := 1 / math.Sqrt(1+2*like*in*out)
		for _, samples := range sound {
			samples[i] *= float32(in * scale)
			samples[p.length+i] *= float32(out * scale)
		}
	}
}
