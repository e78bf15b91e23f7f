package stretch

import (
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// view is what Display keeps between calls.
type view struct {
	name    string
	outline []float32 // of a file
}

func newView(p *patch.Patch, r *segmentPlayer) view {
	v := view{name: layer.SourceName(patch.StretchSource.Of(p))}
	if r != nil {
		v.outline = layer.Outline([][]float32{r.peaks.values}, min(len(r.peaks.values), layer.OutlineBins))
	}
	return v
}

// Display implements layer.DisplayProvider. A delay line fills from the left, and then scrolls.
func (s *stretcher) Display(d *layer.Display) {
	var first, frames float64
	if s.line == nil {
		frames = s.transport.segmentPlayer.frames()
		d.Outline, d.File = append(d.Outline, s.view.outline...), s.recording.Channels
	} else {
		written := float64(s.line.ring.Written())
		frames, d.Outline = float64(s.line.trailFrames), s.line.trail.AppendTo(d.Outline)
		first = max(0, written-frames)
		d.Heads = append(d.Heads, layer.Head{Position: float32((written - first) / frames), Writes: true})
	}
	if r := s.transport.segmentPlayer; r != nil {
		d.ResumeSeconds, d.FileSeconds = s.transport.resume/r.source.Rate(), r.frames()/r.source.Rate()
	}
	shown := extent{first, frames}
	d.Source, d.Heads = s.view.name, append(d.Heads, layer.Head{Position: shown.across(s.position)})
	s.method.display(d, shown)
	if f := &s.transport.freezer; f.left > 0 {
		d.Gauges = append(d.Gauges, layer.Gauge{Label: "frozen", Left: f.left, Total: f.total})
	}
}

// extent is the frames of the source that a display shows.
type extent struct{ first, frames float64 }

// across returns a position as a share of the display's width.
func (e extent) across(position float64) float32 {
	return float32(max(0, min((position-e.first)/e.frames, 1)))
}
