package cloud

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// crossings starts a grain wherever a signal rises through zero. A crossing is
// known once the sample after it has come, so its grain is one sample late.
type crossings struct {
	file    []float32 // nil for the input
	spacing float64   // output frames from one of the signal's samples to the next
	input   [stepFrames]float32

	floor    float32 // the signal must fall below it between crossings
	armed    bool
	previous float32
	last     onset
}

func (c *crossings) open(setup layer.Setup) error {
	c.spacing, c.last.frame = 1, math.Inf(-1)
	signal := patch.CloudSignal.Of(setup.Patch)
	if signal.IsInput() {
		return nil
	}
	recording, err := setup.Recording(patch.CloudSignal.Param, signal, true)
	if err != nil {
		return err
	}
	c.file, c.spacing = recording.Channels[0], float64(setup.Rate)/recording.Source.Rate()
	return nil
}

func (c *crossings) plan(q *queue, now *layer.Now, from, to int) {
	frame := now.Frame + int64(from)
	if frame%stepFrames == 0 || c.floor == 0 {
		c.floor = -float32(layer.Amplitude(now.Draw(patch.CloudThreshold, now.Grain(c.last.serial, frame))))
	}
	if c.file == nil {
		samples := c.input[:to-from]
		planar.MixDown(samples, now.Input, from)
		for i, sample := range samples {
			c.follow(q, frame+int64(i), sample)
		}
		return
	}
	indexAt := func(frame int64) int64 { return int64(math.Ceil(float64(frame) / c.spacing)) }
	for index, end := indexAt(frame), indexAt(now.Frame+int64(to)); index < end; index++ {
		c.follow(q, index, c.file[index%int64(len(c.file))])
	}
}

func (c *crossings) follow(q *queue, index int64, sample float32) {
	previous := c.previous
	c.previous = sample
	if sample < c.floor {
		c.armed = true
	}
	if !c.armed || !(previous < 0 && sample >= 0) {
		return
	}
	c.armed = false
	frame := (float64(index) + float64(previous/(previous-sample))) * c.spacing
	if gap := frame - c.last.frame; gap >= 1 {
		c.last = onset{frame: frame, serial: c.last.serial + 1, rate: c.last.rate + (1/gap-c.last.rate)/4}
		q.push(c.last)
	}
}
