package workbench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// parts is what an analysis found, as the window shows it and as it sounds.
type parts struct {
	shown []viewmodel.Part
	made  []part
}

type part struct {
	template *template.Template
	sound    *soundfile.Sound // what is heard, or nil for the template's own
}

func (p *parts) add(shown viewmodel.Part, t *template.Template, sound *soundfile.Sound) {
	p.shown, p.made = append(p.shown, shown), append(p.made, part{t, sound})
}

// findParts cuts the sound to the area first, so that memory follows the area and not the recording.
func findParts(ctx context.Context, sound *soundfile.Sound, area viewmodel.Area, settings analysis.Settings, progress func(float64)) (found parts, err error) {
	rate := float64(sound.Rate)
	from, to := max(int(area.FromSeconds*rate), 0), min(int(area.ToSeconds*rate+0.5), sound.Frames())
	if from >= to {
		return found, errors.New("the rectangle is empty")
	}
	if err := soundfile.CheckExcerpt(int64(to-from), sound.Rate, len(sound.Channels)); err != nil {
		return found, fmt.Errorf("the rectangle: %w", err)
	}
	cut := &soundfile.Sound{Rate: sound.Rate}
	for _, samples := range sound.Channels {
		cut.Channels = append(cut.Channels, samples[from:to])
	}
	r, err := analysis.Analyze(ctx, cut, settings, progress)
	if err != nil {
		return found, err
	}
	onset := float64(from) / rate
	for _, t := range slices.Concat(r.Events, r.Hits, []*template.Template{r.Texture}) {
		t.Onset += onset
	}
	if area.LowHz > 0 || area.HighHz > 0 {
		cut.Channels = [][]float32{analysis.Inside(cut, settings.Rectangle)}
	}
	plain := func(s *soundfile.Sound) *template.Template {
		return &template.Template{Kind: template.Transient, Onset: onset, Sound: s}
	}
	found.add(viewmodel.Part{Name: "Selection", Area: area}, plain(cut), nil)
	if len(r.Events) > 0 {
		found.add(viewmodel.Part{Name: "Sines", Kind: viewmodel.Sines, Area: area}, analysis.Merge(r.Events), r.Sines)
	}
	if len(r.Hits) > 0 {
		found.add(viewmodel.Part{Name: "Transients", Kind: viewmodel.Transient, Area: area}, plain(r.Transients), nil)
	}
	found.add(viewmodel.Part{Name: "Background", Kind: viewmodel.Background, Area: area}, r.Texture, r.Background)
	for i, event := range r.Events {
		found.add(single(fmt.Sprint("Event ", i+1), event), event, nil)
	}
	for i, hit := range r.Hits {
		found.add(single(fmt.Sprint("Transient ", i+1), hit), hit, nil)
	}
	return found, nil
}

func single(name string, t *template.Template) viewmodel.Part {
	shown := viewmodel.Part{Name: name, Kind: materials[t.Kind], Single: true, Area: viewmodel.Area{FromSeconds: t.Onset, ToSeconds: t.Onset + t.Seconds()}}
	for _, track := range t.Tracks {
		points := make([]viewmodel.TrackPoint, len(track.Hertz))
		for i, hz := range track.Hertz {
			points[i] = viewmodel.TrackPoint{Seconds: float32(t.Onset + float64(track.Start+i)*t.Hop), Hz: hz}
		}
		shown.Tracks = append(shown.Tracks, points)
	}
	return shown
}
