package expander

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var (
	playLabels  = [...]string{"play 1", "play 2"}
	delayLabels = [...]string{"delay 1", "delay 2"}
)

// Display implements layer.DisplayProvider. The buffers lie side by side, and the gauges
// are always the same five: recording, then each buffer's play time and delay.
func (l *Layer) Display(display *layer.Display) {
	latest := l.players[l.latest].buffer
	display.Source = l.recordInput.name
	if latest.recorder == nil {
		display.Source = latest.name
	}
	recording := layer.Gauge{Label: "recording"}
	for _, player := range l.players {
		if b := player.buffer; b.recorder != nil && (!b.isFull() || recording.Total == 0) {
			recording.Left, recording.Total = max(recording.Left, player.seconds(b.length-b.written)), player.seconds(b.length)
		}
	}
	display.Gauges = append(display.Gauges, recording)
	for _, player := range l.players {
		display.Outline = append(display.Outline, player.buffer.peaks...)
		player.showTimes(display)
		player.showGrains(display)
	}
}

func (d *bufferPlayer) seconds(frames int64) float64 { return float64(frames) / d.buffer.source.Rate() }

// fraction is where a position lies in the outline of both buffers.
func (d *bufferPlayer) fraction(position float64) float32 {
	return float32(float64(d.index)+min(max(position/float64(d.buffer.length), 0), 1)) / 2
}

func (d *bufferPlayer) showTimes(display *layer.Display) {
	play, delay := layer.Gauge{Label: playLabels[d.index]}, layer.Gauge{Label: delayLabels[d.index]}
	if d.state != resting {
		length := d.seconds(d.buffer.length)
		if d.buffer.recorder != nil {
			delay.Total = max(length*(1-d.factor), 0)
		}
		delay.Left = min(d.seconds(max(d.playFrame-d.now, 0)), delay.Total)
		play.Left = d.seconds(d.endFrame - d.now)
		if d.endFrame == never {
			play.Left = length * d.factor
		}
		play.Total = math.Max(length*d.factor+delay.Total, play.Left)
		display.Heads = append(display.Heads, layer.Head{Position: d.fraction(d.head(d.now))})
	}
	if !d.buffer.isFull() {
		display.Heads = append(display.Heads, layer.Head{Position: d.fraction(float64(d.buffer.written)), Writes: true})
	}
	display.Gauges = append(display.Gauges, play, delay)
}

func (d *bufferPlayer) showGrains(display *layer.Display) {
	if d.fader.Progress == 0 {
		return
	}
	var room [2 * patch.ExpanderGrains]granular.Sounding
	for _, grain := range d.pool.Sounding(room[:0]) {
		display.Grains++
		display.Marks = append(display.Marks, layer.Mark{
			Position: d.fraction(grain.Position), Speed: float32(grain.Speed), Level: float32(grain.Level) * d.fader.Progress,
			Degrees: float32(math.Remainder(d.row.routing.degrees[grain.Tag], 360)), Distance: 1,
		})
	}
}
