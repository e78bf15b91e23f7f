package patch

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// A Selection is the keys that say which part of its file a layer reads. Its methods
// take the file's length, and all their numbers are seconds.
type Selection struct {
	// Start is where the layer reads, as a time or, if it has no unit, as a fraction of the file.
	Start Number
	// Span and Head are how much it goes through from there, and where in that it stands.
	// They are nil where Start is all that there is: the part is then the range of its driver.
	Span, Head *Param
}

// Selection returns the keys that choose a part of the layer's file in a patch, and false if it has none.
func (t *Table) Selection(p *Patch) (Selection, bool) {
	if t.selection == nil || !p.Has(t) {
		return Selection{}, false
	}
	return t.selection(p), true
}

func stretchSelection(p *Patch) Selection {
	if StretchMode.Of(p) == FixedSample {
		return Selection{Start: StretchStart}
	}
	return Selection{StretchStart, StretchSpan.Param, StretchHead.Param}
}

func cloudSelection(*Patch) Selection { return Selection{Start: CloudPosition} }

// secondsPerUnit converts the values of Start.
func (s Selection) secondsPerUnit(length float64) float64 {
	if s.Start.Unit == Seconds {
		return 1
	}
	return length
}

func (s Selection) isDriven(p *Patch) bool { return s.Start.Of(p).Form != modulation.Constant }

// isSegment reports whether the part is one that Span gives.
func (s Selection) isSegment(p *Patch) bool { return s.Span != nil && !s.isDriven(p) }

// Part returns the ends of the part.
func (s Selection) Part(p *Patch, length float64) (from, to float64) {
	from, to = s.Start.Bounds(p)
	if !s.isSegment(p) {
		return min(from*s.secondsPerUnit(length), length), min(to*s.secondsPerUnit(length), length)
	}
	span := Number{Key[*modulation.Driver]{s.Span}}
	if from = math.Mod(from, length); span.IsAuto(p) {
		return from, length
	}
	_, longest := span.Bounds(p)
	return from, min(from+longest, length)
}

// Select returns the settings that choose a part. A driver is moved there, and not replaced.
func (s Selection) Select(p *Patch, length, from, to float64) ([]Setting, error) {
	const steps = 1e5 // in a second, or in the whole file
	round := func(value float64) float64 { return math.Round(value*steps) / steps }
	low, high := round(from/s.secondsPerUnit(length)), round(to/s.secondsPerUnit(length))
	switch {
	case s.isDriven(p):
		moved, err := p.SetBounds(s.Start.Param, low, high)
		return []Setting{moved}, err
	case s.Span != nil:
		span := s.Span.SetNumber(max(high-low, s.Span.Min))
		if to >= length {
			span = s.Span.SetDefault()
		}
		return []Setting{s.Start.SetNumber(low), span, s.Head.SetDefault()}, nil
	case low == high:
		return []Setting{s.Start.SetNumber(low)}, nil
	}
	return []Setting{s.Start.setRange(low, high)}, nil
}

// Seek returns the settings that have the layer read at a time. A part that does
// not hold that time moves there, and so does the range of a layer without a head.
func (s Selection) Seek(p *Patch, length, at float64) (settings []Setting, err error) {
	// A range that fills the file could not move, so it narrows to this share.
	const narrowed = 0.02
	// At the very end a head would go round to the beginning.
	at = min(max(at, 0), 0.9999*length)
	from, to := s.Part(p, length)
	if width := to - from; s.Head == nil || at < from || at > to {
		if width > (1-narrowed)*length && s.Head == nil {
			width = narrowed * length
		}
		from = min(max(at-width/2, 0), length-width)
		if settings, err = s.Select(p, length, from, min(from+width, length)); err != nil || s.Head == nil {
			return settings, err
		}
	}
	// The head moves only when its key changes, so a second click on one place must differ a little.
	const microsecond = 1e-6
	if at = math.Floor(at*1e4) / 1e4; p.Number(s.Head) == at {
		at += microsecond
	}
	return append(settings, s.Head.SetNumber(at)), nil
}
