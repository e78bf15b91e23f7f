// Package spectrogram turns a stream of samples into a scrolling picture, with
// time from left to right and pitch rising evenly from bottom to top.
package spectrogram

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

const (
	lowestHz         = 40
	highestHz        = 16000
	columnsPerSecond = 60
	keptColumns      = 2048
	floorDB          = -78 // a sine this quiet takes the first colour
	ceilingDB        = -16 // and one this loud the last
)

// Height returns how far up the picture a frequency lies, from 0 to 1 if it is shown.
func Height(frequencyHz float64) float64 {
	return math.Log(frequencyHz/lowestHz) / math.Log(highestHz/lowestHz)
}

// Frequency is the inverse of Height.
func Frequency(height float64) float64 {
	return lowestHz * math.Pow(highestHz/lowestHz, height)
}

// A Spectrogram remembers more than it shows, so that a picture that grows
// wider is full at once.
type Spectrogram struct {
	picture canvas.Picture
	colors  [256]color.RGBA

	// history is a ring of columns. Each holds indexes into colors, from the
	// bottom up, and is as tall as the picture was at its time.
	history [keptColumns][]uint8
	next    int

	analyser analyser
	pending  []float32 // what the next column will analyse, and any after it
}

// Picture returns the picture at a size and in colours.
func (s *Spectrogram) Picture(size image.Point, colors *[256]color.RGBA) *canvas.Picture {
	size = image.Pt(min(max(size.X, 1), keptColumns), max(size.Y, 1))
	if size != s.picture.Size() || *colors != s.colors {
		s.colors = *colors
		s.paintLatest(size, size.X)
	}
	return &s.picture
}

// Hear adds the next samples. They are dropped until Picture has been called.
func (s *Spectrogram) Hear(samples []float32, rateHz int) {
	size := s.picture.Size()
	if rateHz < 1000 || size.Y == 0 {
		return
	}
	if rateHz != s.analyser.rateHz {
		s.analyser = newAnalyser(rateHz, windowSeconds)
		s.pending = make([]float32, s.analyser.length()-1)
	}
	s.pending = append(s.pending, samples...)
	hop := rateHz / columnsPerSecond
	due := max(len(s.pending)-s.analyser.length()+hop, 0) / hop
	if due == 0 {
		return
	}
	for i := range due {
		s.remember(s.analyser.powers(s.pending[i*hop:], size.Y))
	}
	s.pending = slices.Delete(s.pending, 0, due*hop)
	// What slides off the start of a row lands on the end of the row above,
	// where the new columns then go.
	pixels, fresh := s.picture.Edit(size), min(due, size.X)
	copy(pixels, pixels[4*fresh:])
	s.paintLatest(size, fresh)
}

func (s *Spectrogram) remember(powers []float64) {
	column := slices.Grow(s.history[s.next][:0], len(powers))
	for _, power := range powers {
		column = append(column, shade(power, 0))
	}
	s.history[s.next], s.next = column, (s.next+1)%keptColumns
}

// shade returns the index of a power's colour.
func shade(power, gainDB float64) uint8 {
	level := (10*math.Log10(power) + gainDB - floorDB) / (ceilingDB - floorDB)
	if !(level > 0) { // silence and NaN too
		return 0
	}
	return uint8(255 * min(level, 1))
}

// paintLatest paints the count columns at the right of the picture.
func (s *Spectrogram) paintLatest(size image.Point, count int) {
	pixels := s.picture.Edit(size)
	for age := 1; age <= count; age++ {
		column := s.history[(s.next-age+keptColumns)%keptColumns]
		for row := range size.Y {
			c := s.colors[0]
			if len(column) > 0 {
				c = s.colors[column[row*len(column)/size.Y]]
			}
			pixel := pixels[4*((size.Y-row)*size.X-age):]
			pixel[0], pixel[1], pixel[2], pixel[3] = c.R, c.G, c.B, 0xff
		}
	}
}
