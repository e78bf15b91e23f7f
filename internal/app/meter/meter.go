// Package meter carries pictures, levels and samples from the audio path to the
// window, and holds each back until it is heard.
package meter

import (
	"image"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/viewer"
)

// StepFrames is the most frames in one call of Add, and so how finely the meters follow the sound.
const StepFrames = 256

// Meter is for one audio path and one observing goroutine.
type Meter struct {
	// Traces has the values that drivers drew.
	Traces modulation.Traces

	ticks    *ticks
	sound    *soundTap
	displays *displayTap
	limited  int64 // frames so far
}

// New returns a meter for an engine whose ticks are made up to lead before they are heard.
func New(rate, channels int, lead time.Duration) *Meter {
	return &Meter{
		Traces: make(modulation.Traces, patch.Slots()),
		ticks:  newTicks(lead), sound: newSoundTap(rate, channels), displays: newDisplayTap(rate),
	}
}

// Connect sets the hooks by which an engine feeds the meter.
func (m *Meter) Connect(options *engine.Options) {
	options.Traces = m.Traces
	options.Watch, options.OnParticle, options.OnTick = m.ticks.addGrid, m.ticks.addParticle, m.ticks.addOnset
}

// Add takes a block of the output that begins at a frame. [audio path]
func (m *Meter) Add(e *engine.Engine, block [][]float32, frame int64) {
	limited := e.LimitedFrames()
	m.sound.add(block, frame, limited > m.limited)
	m.displays.add(e, frame)
	m.limited = limited
}

// Observe sets a frame's grid, partials, samples and peaks to what is heard.
func (m *Meter) Observe(want viewer.Viewport, heard int64, frame *viewer.Frame) {
	want.Pixels = image.Pt(max(want.Pixels.X, 1), max(want.Pixels.Y, 1))
	if *m.ticks.want.Load() != want {
		m.ticks.want.Store(new(want))
	}
	m.ticks.at(heard).describe(frame, want)
	m.sound.describe(frame, heard)
}

// Displays returns what the layers show of the frame being heard. It is valid until the next call.
func (m *Meter) Displays(heard int64) *Displays { return m.displays.at(heard) }

func (s *snapshot) describe(frame *viewer.Frame, want viewer.Viewport) {
	picture := automaton.Picture{States: frame.Grid.Picture[:0]}
	if s.stamp != 0 {
		picture.Sample(s.picture, want.Cells, want.Pixels)
	}
	frame.Grid = s.grid
	frame.Grid.Picture, frame.Grid.Pixels, frame.Grid.Covers = picture.States, picture.Size, picture.Covers
	frame.Partials, frame.PartialsAreStates = append(frame.Partials[:0], s.partials...), s.byState
}
