package stretch

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/vocoder"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// highestSpeed is five octaves up. A voice's work grows with its speed.
	highestSpeed = 32
	// drawSeconds is how often the keys of a grain take a new random or listed value: once in a usual grain.
	drawSeconds = 0.05
)

// spectral is the clean and the smooth method. Each harmonic has one voice.
type spectral struct {
	head
	source        *vocoder.Source
	voices        []*spectralVoice
	reader        *stepReader
	rate          float64 // of the output
	ratio         float64 // of its pitch to the patch's
	seeds         modulation.Stream
	sampledFrames int // of the source, as the layer was made

	// sound holds the frames from rendered up to made.
	sound          [][]float32
	view           *planar.Buffer
	rendered, made int64
	tooHigh        bool // a voice was held at highestSpeed
}

func newSpectral(setup layer.Setup, h head) (voiceMethod, error) {
	var source *vocoder.Source
	sampled := h.sampled()
	if h.line != nil {
		source = vocoder.NewLiveSource(h.line.ring, sampled.Channels(), sampled.Rate())
	} else {
		source = vocoder.NewSource(h.recording.Channels, sampled.Rate())
	}
	if patch.StretchMethod.Of(setup.Patch) == patch.CleanMethod {
		source.Prepare(sampled.Frames())
	}
	return (&spectral{head: h, source: source, sampledFrames: sampled.Frames()}).another(setup)
}

// sampled is the sound that lies under the head.
func (h *head) sampled() *granular.Source {
	if h.line != nil {
		return h.line.ring.Source()
	}
	return h.recording.Source
}

func (s *spectral) another(setup layer.Setup) (_ voiceMethod, err error) {
	p, outputs, sampled := setup.Patch, setup.Layout.Channels(), s.sampled()
	s = &spectral{
		head: s.head, source: s.source, sampledFrames: s.sampledFrames, rate: float64(setup.Rate), ratio: 1, seeds: setup.Stream("stretch phases"),
		sound: planar.Make(outputs, layer.MaxBlock+stepFrames), view: planar.NewBuffer(outputs, 0),
	}
	newStretcher := func() vocoder.Stretcher {
		// A window longer than the sound would only add silence to it.
		return vocoder.NewSmooth(sampled.Channels(), min(int(patch.StretchWindow.Value(p)*sampled.Rate()), s.sampledFrames))
	}
	if patch.StretchMethod.Of(p) == patch.CleanMethod {
		workspace := vocoder.NewWorkspace(sampled.Rate(), sampled.Channels())
		newStretcher = func() vocoder.Stretcher { return vocoder.NewClean(workspace) }
	}
	for range patch.StretchHarmonics.Of(p) {
		v, err := newSpectralVoice(newStretcher(), sampled, s.rate)
		if err != nil {
			return nil, err
		}
		s.voices = append(s.voices, v)
	}
	s.restart()
	s.reader, err = newStepReader(setup, min(sampled.Channels(), outputs))
	return s, err
}

func (s *spectral) fits(p *patch.Patch) bool {
	return len(patch.StretchHarmonics.Of(p)) == len(s.voices)
}

func (s *spectral) transpose(ratio float64) { s.ratio = ratio }

func (s *spectral) restart() {
	for i, v := range s.voices {
		v.stretcher.Start(s.source, math.Float64bits(s.seeds.At(uint64(i))))
		v.first = float64(v.ring.Written())
		v.position = v.first
	}
}

func (s *spectral) begin(*layer.Now, int64) {}

func (s *spectral) schedule(int64) {}

// steer makes the whole step at once.
func (s *spectral) steer(m moment, course granular.Course) {
	p, ahead := m.now.Patch, int(s.made-s.rendered)
	out := s.view.View(s.sound, ahead, ahead+stepFrames)
	planar.Clear(out)
	if s.line != nil {
		s.source.Extend(s.line.ring.Written())
	}
	draw := uint64(float64(s.made) / (drawSeconds * s.rate))
	for i, harmonic := range patch.StretchHarmonics.Of(p)[:min(len(s.voices), len(patch.StretchHarmonics.Of(p)))] {
		v, m := s.voices[i], m.numbered(draw*uint64(len(s.voices))+uint64(i))
		v.speed = s.transport.transposition * harmonic / patch.StretchFundamental.Value(p) * layer.Ratio(m.draw(patch.StretchPitch)) * s.ratio
		if v.speed > highestSpeed {
			v.speed, s.tooHigh = highestSpeed, true
		}
		s.setLevels(m, v, i, course.Position)
		v.setFilter(m)
		v.play(out, s.courseFor(v, course, p), s.reader, patch.StretchInterpolation.Of(p))
	}
	s.made += stepFrames
}

// courseFor returns the transport's course as a voice's stretcher sees it. A voice that is
// read faster to transpose it must be stretched further, or it would end sooner.
func (s *spectral) courseFor(v *spectralVoice, course granular.Course, p *patch.Patch) vocoder.Course {
	if course.Tempo == 0 {
		course.Tempo = 1
	}
	c := vocoder.Course{Position: course.Position, Frame: v.position - v.first, Pace: course.Tempo / course.Factor / v.speed, From: course.From, To: course.To}
	switch {
	case s.line == nil:
		c.Loops = c.Pace > 0 && patch.StretchLoop.Of(p) && isAt(p, patch.StretchStep, 0) && isAt(p, patch.StretchGrow, 0) &&
			patch.StretchStart.Of(p).Form == modulation.Constant && patch.StretchSpan.Of(p).Form == modulation.Constant
	case c.Pace > 0: // a freeze holds the very latest sound
		c.Position = min(c.Position, c.To-float64(v.stretcher.Lag(c.Pace))-c.Pace*v.readAhead())
	}
	return c
}

func isAt(p *patch.Patch, key patch.Number, value float64) bool {
	return key.Of(p).Form == modulation.Constant && key.Value(p) == value
}

// setLevels sets the gain that a voice reaches at the end of the step, from each of its channels to each output.
func (s *spectral) setLevels(m moment, v *spectralVoice, harmonic int, position float64) {
	p, r := m.now.Patch, s.routing
	v.level = layer.Amplitude(m.draw(patch.StretchGain)) / m.draw(patch.StretchDistance) / math.Sqrt(float64(len(s.voices)))
	switch {
	case s.isOver():
		v.level = 0
	case s.line == nil && patch.StretchMode.Of(p) == patch.VariableRate:
		v.level *= s.transport.segmentPlayer.seamGain(p, position)
	}
	v.before, v.after = v.after, [granular.MaxChannels]gains{}
	own, pan := r.ownPlace(patch.StretchChannels.Of(p), harmonic), m.draw(patch.StretchPan)
	for home := range r.places {
		at, power := home, 1.0
		if own != everywhere {
			at, power = own, 1/float64(len(r.places))
		} else if m.has(patch.StretchPan) {
			power = r.share(home, pan)
		}
		sends := &v.after[r.places[home].speaker%len(s.reader.block)]
		for output, gain := range r.places[at].gains[:r.outputs] {
			sends[output] += gain * float32(v.level*math.Sqrt(power))
		}
	}
	if s.made == 0 { // a fade would dull an attack in the first frames
		v.before = v.after
	}
}

func (s *spectral) render(out [][]float32) {
	frames, held := len(out[0]), int(s.made-s.rendered)
	planar.Add(out, s.view.View(s.sound, 0, frames), 0)
	for _, samples := range s.sound {
		copy(samples, samples[frames:held])
	}
	s.rendered += int64(frames)
}

func (s *spectral) display(d *layer.Display, shown extent) {
	for _, v := range s.voices {
		d.Mark(layer.Mark{Position: shown.across(v.head), Speed: float32(v.speed), Level: float32(v.level), Distance: 1})
	}
	d.Grains += len(s.voices)
}

func (s *spectral) report() []string {
	if s.tooHigh {
		return []string{fmt.Sprintf("stretch held a harmonic at %g octaves up, the most for the clean and smooth methods", math.Log2(highestSpeed))}
	}
	return nil
}

func (s *spectral) close() { s.reader.pool.Close() }
