package stretch

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/svf"
	"github.com/chaosynth/chaosynth/internal/dsp/vocoder"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// interpolationReach is more frames than any interpolation reads to either side.
	interpolationReach = 300
	// highestStride is the most source frames that a grain can pass in one frame.
	highestStride = 256
)

// spectralVoice is one harmonic. Its stretcher writes to a ring at the source's rate
// and pitch, and the ring is read at the speed that gives the harmonic.
type spectralVoice struct {
	stretcher vocoder.Stretcher
	ring      *granular.Recorder
	rateRatio float64 // of the source to the output
	position  float64 // in the ring, at the start of the step
	first     float64 // the frame of the ring at which the stretcher last started
	filters   []svf.Filter
	filtered  bool

	speed, level, head float64
	// The gain from each channel to each output, at the start and the end of the step.
	before, after [granular.MaxChannels]gains
}

func newSpectralVoice(stretcher vocoder.Stretcher, source *granular.Source, outputRate float64) (_ *spectralVoice, err error) {
	v := &spectralVoice{stretcher: stretcher, rateRatio: source.Rate() / outputRate, speed: highestSpeed, filters: make([]svf.Filter, source.Channels())}
	v.ring, err = granular.NewRing(source.Channels(), 2*int(v.readAhead())+stretcher.Lookahead(), source.Rate())
	return v, err
}

// stride is the frames of the ring that pass in one frame of the output.
func (v *spectralVoice) stride() float64 { return min(v.speed*v.rateRatio, highestStride-1) }

// readAhead is how far past its position the voice reads in a step.
func (v *spectralVoice) readAhead() float64 {
	return (stepFrames+stepMargin)*v.stride() + interpolationReach
}

func (v *spectralVoice) setFilter(m moment) {
	pass := patch.StretchFilter.Of(m.now.Patch)
	if v.filtered = pass != granular.Unfiltered; !v.filtered {
		clear(v.filters)
		return
	}
	hertz, q := m.draw(patch.StretchCutoff), m.draw(patch.StretchResonance)
	for channel := range v.filters {
		v.filters[channel].Tune(svf.Response(pass), hertz, q, v.ring.Source().Rate())
	}
}

// play adds one step to out.
func (v *spectralVoice) play(out [][]float32, course vocoder.Course, reader *stepReader, interpolation granular.Interpolation) {
	for float64(v.ring.Written()) < v.position+v.readAhead() {
		block := v.stretcher.Next(course)
		for channel := 0; v.filtered && channel < len(block); channel++ {
			v.filters[channel].Run(block[channel], block[channel])
		}
		v.ring.Write(block, 0, len(block[0]))
	}
	for channel, samples := range reader.read(v.ring.Source(), v.position, v.stride()/v.rateRatio, v.stride(), interpolation) {
		for output, sum := range out {
			addScaled(sum, samples, fade.Line{From: v.before[channel][output], To: v.after[channel][output]})
		}
	}
	v.position, v.head = v.position+stepFrames*v.stride(), course.Position
}

func addScaled(sum, samples []float32, gain fade.Line) {
	if gain.IsAt(0) {
		return
	}
	for i, sample := range samples {
		sum[i] += sample * gain.At(i, stepFrames)
	}
}

// stepMargin is the frames before and after a step in which a stepReader's grain rises and falls.
const stepMargin = 2

// stepReader reads a source at any speed, a step at a time, through the kernels of the grain pool.
// Each step is the flat top of one grain, so a change of speed keeps the phase.
type stepReader struct {
	pool  *granular.Pool
	block [][]float32
	view  *planar.Buffer
}

func newStepReader(setup layer.Setup, channels int) (_ *stepReader, err error) {
	r := &stepReader{block: planar.Make(channels, stepFrames+2*stepMargin), view: planar.NewBuffer(channels, 0)}
	r.pool, err = granular.NewPool(granular.PoolConfig{Rate: float64(setup.Rate), Channels: channels, Limit: 1024, Kernel: setup.Kernel})
	return r, err
}

// read returns a step, which is valid until the next call. More channels than it has are folded.
func (r *stepReader) read(source *granular.Source, position, speed, stride float64, interpolation granular.Interpolation) [][]float32 {
	const length = stepFrames + 2*stepMargin
	g := granular.Grain{
		Source: source, Channel: granular.EachChannel, Onset: float64(r.pool.Now()), Length: length,
		Position: position - stepMargin*stride, Speed: speed, Interpolation: interpolation,
		Contour: granular.Contour{Attack: 1.0 / length, Release: 1.0 / length},
	}
	for channel := range r.block {
		g.Gains[channel] = 1
	}
	planar.Clear(r.block)
	r.pool.Start(&g)
	r.pool.Render(r.block)
	return r.view.View(r.block, stepMargin, stepMargin+stepFrames)
}
