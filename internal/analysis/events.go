package analysis

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/chaosynth/chaosynth/internal/dsp/spectrum"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

const (
	commonOnset = 0.03 // seconds
	// mistuning is how far a harmonic may lie from its place, as a share of the fundamental.
	mistuning = 0.04
	// likeness is the correlation at which two tracks are modulated in common.
	likeness = 0.95
	// bucketHops is the width of the slices of time in which events are looked up.
	bucketHops = 256
)

// events turns tracks, which come strongest first, into templates. A track
// joins the strongest event to whose leading track it is related.
func (j *job) events(tracks []*track) []*template.Template {
	var events []*template.Template
	hop := float64(j.stft.hop) / j.rate
	leading := map[int][]*template.Template{}
	for _, t := range tracks {
		if t.envelopes == nil { // the job was cancelled
			return nil
		}
		partial := t.partial(hop)
		rivals := leading[(partial.Start+partial.End())/2/bucketHops]
		if i := slices.IndexFunc(rivals, func(e *template.Template) bool { return j.Group && related(e.Tracks[0], partial, hop) }); i >= 0 {
			rivals[i].Tracks = append(rivals[i].Tracks, partial)
			continue
		}
		event := &template.Template{Kind: template.Sines, Hop: hop, Tracks: []template.Track{partial}}
		events = append(events, event)
		for bucket := partial.Start / bucketHops; bucket <= partial.End()/bucketHops; bucket++ {
			leading[bucket] = append(leading[bucket], event)
		}
	}
	for _, event := range events {
		start := slices.MinFunc(event.Tracks, func(a, b template.Track) int { return cmp.Compare(a.Start, b.Start) }).Start
		event.Onset = float64(start) * hop
		for i := range event.Tracks {
			event.Tracks[i].Start -= start
		}
	}
	slices.SortStableFunc(events, func(a, b *template.Template) int { return cmp.Compare(a.Onset, b.Onset) })
	return events
}

// partial is the track without its phases and channels. The envelope's turning corrects the frequency.
func (t *track) partial(hop float64) template.Track {
	partial := template.Track{Start: t.first}
	for point, p := range t.points {
		var power float64
		var turn complex128
		for _, envelope := range t.envelopes {
			power += spectrum.Power(envelope[point]) / float64(len(t.envelopes))
			if point > 0 {
				turn += envelope[point] * cmplx.Conj(envelope[point-1])
			}
			if point+1 < len(envelope) {
				turn += envelope[point+1] * cmplx.Conj(envelope[point])
			}
		}
		partial.Hertz = append(partial.Hertz, float32(max(p.hertz+cmplx.Phase(turn)/(2*math.Pi*hop), 0)))
		partial.Amplitudes = append(partial.Amplitudes, float32(math.Sqrt(power)))
	}
	return partial
}

// related reports whether a track lies mostly within a leader, and begins
// with it, is in tune with it or moves with it.
func related(leader, t template.Track, hop float64) bool {
	from, to := max(leader.Start, t.Start), min(leader.End(), t.End())
	if 2*(to-from) < len(t.Hertz) {
		return false
	}
	if math.Abs(float64(leader.Start-t.Start))*hop <= commonOnset {
		return true
	}
	shared := func(values []float32, start int) []float64 {
		part := make([]float64, to-from)
		for i := range part {
			part[i] = float64(values[from-start+i])
		}
		return part
	}
	a, b := shared(leader.Hertz, leader.Start), shared(t.Hertz, t.Start)
	return harmonic(a, b) || moveTogether(a, b, 0.002) || moveTogether(shared(leader.Amplitudes, leader.Start), shared(t.Amplitudes, t.Start), 0.1)
}

// moveTogether reports whether two courses correlate, and both vary by more than a share of their mean.
func moveTogether(a, b []float64, depth float64) bool {
	moves := func(course []float64) bool {
		mean, deviation := stat.MeanStdDev(course, nil)
		return deviation > depth*mean
	}
	return moves(a) && moves(b) && stat.Correlation(a, b, nil) > likeness
}

// harmonic reports whether, for most of the time, two courses are harmonics of
// one fundamental, the leader being one of the first four.
func harmonic(leader, other []float64) bool {
	for number := 1.0; number <= 4; number++ {
		inTune := 0
		for i, hertz := range other {
			if multiple := number * hertz / leader[i]; multiple > 0.5 && math.Abs(multiple-math.Round(multiple)) < mistuning {
				inTune++
			}
		}
		if 3*inTune > 2*len(other) {
			return true
		}
	}
	return false
}

// Merge returns one template that plays events of one analysis at their own times.
func Merge(events []*template.Template) *template.Template {
	merged := &template.Template{Kind: template.Sines, Hop: events[0].Hop, Onset: events[0].Onset}
	for _, event := range events {
		merged.Onset = min(merged.Onset, event.Onset)
	}
	for _, event := range events {
		for _, track := range event.Tracks {
			track.Start += int(math.Round((event.Onset - merged.Onset) / merged.Hop))
			merged.Tracks = append(merged.Tracks, track)
		}
	}
	return merged
}

// Partial is a frequency at which a recording has much of its energy.
type Partial struct {
	Hertz  float64
	Weight float64 // its amplitude over the whole recording; the strongest has 1
}

// StrongestPartials returns up to count partials by frequency. Tracks within
// a quarter tone of a stronger one count towards it.
func (r *Result) StrongestPartials(count int) []Partial {
	var all, partials []Partial
	for _, event := range r.Events {
		for _, track := range event.Tracks {
			all = append(all, Partial{track.MeanHertz(), track.Energy()})
		}
	}
	stronger := func(a, b Partial) int { return cmp.Compare(b.Weight, a.Weight) }
	slices.SortStableFunc(all, stronger)
	for _, p := range all {
		if i := slices.IndexFunc(partials, func(q Partial) bool { return math.Abs(math.Log2(p.Hertz/q.Hertz)) < 1.0/24 }); i >= 0 {
			partials[i].Weight += p.Weight
		} else if p.Weight > 0 {
			partials = append(partials, p)
		}
	}
	slices.SortStableFunc(partials, stronger)
	partials = partials[:min(count, len(partials))]
	for i := len(partials) - 1; i >= 0; i-- {
		partials[i].Weight = math.Sqrt(partials[i].Weight / partials[0].Weight)
	}
	slices.SortFunc(partials, func(a, b Partial) int { return cmp.Compare(a.Hertz, b.Hertz) })
	return partials
}
