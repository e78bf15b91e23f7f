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

// A Spectrogram keeps as much history as its picture is wide.
type Spectrogram struct {
	picture canvas.Picture
	size    image.Point
	colors  [256]color.RGBA
	levels  []uint8 // indexes into colors, row by row

	analyser analyser
	pending  []float32 // what the next column will analyse, and any after it
}

// Picture returns the picture at a size and in colours, keeping its history.
func (s *Spectrogram) Picture(size image.Point, colors *[256]color.RGBA) *canvas.Picture {
	size = image.Pt(max(size.X, 1), max(size.Y, 1))
	if size == s.size && *colors == s.colors {
		return &s.picture
	}
	levels := make([]uint8, size.X*size.Y)
	if kept := min(size.X, s.size.X); kept > 0 {
		for y := range size.Y {
			oldEnd := (y*s.size.Y/size.Y + 1) * s.size.X
			copy(levels[(y+1)*size.X-kept:], s.levels[oldEnd-kept:oldEnd])
		}
	}
	s.size, s.colors, s.levels = size, *colors, levels
	s.colorFrom(0)
	return &s.picture
}

// Hear adds the next samples. They are not shown if Picture was never called.
func (s *Spectrogram) Hear(samples []float32, rateHz int) {
	if rateHz < 1000 || len(s.levels) == 0 {
		return
	}
	if rateHz != s.analyser.rateHz {
		s.analyser = newAnalyser(rateHz)
		s.pending = make([]float32, s.analyser.length()-1)
	}
	s.pending = append(s.pending, samples...)
	hop := rateHz / columnsPerSecond
	due := max(len(s.pending)-s.analyser.length()+hop, 0) / hop
	shown := min(due, s.size.X)
	if shown == 0 {
		return
	}
	// What slides off the start of a row lands on the end of the row above,
	// where the new columns then go.
	copy(s.levels, s.levels[shown:])
	pixels := s.picture.Edit(s.size)
	copy(pixels, pixels[4*shown:])
	for i := range shown {
		s.analyse(s.pending[(due-shown+i)*hop:], s.size.X-shown+i)
	}
	s.colorFrom(s.size.X - shown)
	s.pending = slices.Delete(s.pending, 0, due*hop)
}

func (s *Spectrogram) analyse(samples []float32, column int) {
	for row, power := range s.analyser.powers(samples, s.size.Y) {
		level := (10*math.Log10(power) - floorDB) / (ceilingDB - floorDB)
		if !(level > 0) { // silence and NaN too
			level = 0
		}
		s.levels[(s.size.Y-1-row)*s.size.X+column] = uint8(255 * min(level, 1))
	}
}

func (s *Spectrogram) colorFrom(column int) {
	pixels := s.picture.Edit(s.size)
	for y := range s.size.Y {
		for i := y*s.size.X + column; i < (y+1)*s.size.X; i++ {
			c := s.colors[s.levels[i]]
			pixels[4*i], pixels[4*i+1], pixels[4*i+2], pixels[4*i+3] = c.R, c.G, c.B, 0xff
		}
	}
}
