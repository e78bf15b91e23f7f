package stretch

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// view is what Display keeps between calls.
type view struct {
	name     string
	outline  []float32 // of a file
	sounding []granular.Sounding
}

func newView(p *patch.Patch, r *segmentPlayer) view {
	v := view{name: layer.SourceName(patch.StretchSource.Of(p)), sounding: make([]granular.Sounding, 0, layer.MaxMarks)}
	if r != nil {
		v.outline = layer.Outline([][]float32{r.peaks.values}, min(len(r.peaks.values), layer.OutlineBins))
	}
	return v
}

// Display implements layer.DisplayProvider. A delay line fills from the left, and then scrolls.
func (s *stretcher) Display(d *layer.Display) {
	var first, frames, lead float64
	if s.preparedSource != nil {
		lead = s.preparedSource.lead
	}
	if s.line == nil {
		frames = s.transport.segmentPlayer.frames()
		d.Outline = append(d.Outline, s.view.outline...)
	} else {
		written := float64(s.line.ring.Written())
		frames, d.Outline = float64(s.line.trailFrames), s.line.trail.AppendTo(d.Outline)
		first = max(0, written-frames)
		d.Heads = append(d.Heads, layer.Head{Position: float32((written - first) / frames), Writes: true})
	}
	across := func(position float64) float32 { return float32(max(0, min((position-first)/frames, 1))) }
	d.Source, d.Grains, d.Skipped = s.view.name, s.pool.Active()/s.routing.readsPerGrain, s.pool.Skipped()
	d.Heads = append(d.Heads, layer.Head{Position: across(s.course.Position)})
	for _, g := range s.pool.Sounding(s.view.sounding) {
		d.Marks = append(d.Marks, layer.Mark{
			Position: across(g.Position - lead), Speed: float32(g.Speed), Level: float32(g.Level),
			Degrees: s.routing.places[g.Tag].degrees, Distance: 1,
		})
	}
	if f := &s.transport.freezer; f.left > 0 {
		d.Gauges = append(d.Gauges, layer.Gauge{Label: "frozen", Left: f.left, Total: f.total})
	}
}
