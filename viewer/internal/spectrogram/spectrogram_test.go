package spectrogram

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"
)

func sine(frequencyHz, amplitude float64, rateHz, frames int) []float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(amplitude * math.Sin(2*math.Pi*frequencyHz*float64(i)/float64(rateHz)))
	}
	return samples
}

func TestSineIsAThinLineAtItsPitchAndLevel(t *testing.T) {
	const rows = 600
	for _, rateHz := range []int{44100, 48000, 96000} {
		for _, frequencyHz := range []float64{65, 440, 9000} {
			a := newAnalyser(rateHz, windowSeconds)
			powers := a.powers(sine(frequencyHz, 0.1, rateHz, a.length()), rows)
			row := int(Height(frequencyHz)*rows - 0.5)
			if levelDB := 10 * math.Log10(powers[row]+powers[row+1]); math.Abs(levelDB+20) > 0.3 {
				t.Errorf("%g Hz at %d Hz: its two rows hold %.2f dB, want -20", frequencyHz, rateHz, levelDB)
			}
		}
	}
}

// reds returns the level at each pixel, under colours whose red is their index.
func reds(s *Spectrogram, size image.Point) []uint8 {
	var colors [256]color.RGBA
	for i := range colors {
		colors[i].R = uint8(i)
	}
	var levels []uint8
	for pixel := range slices.Chunk(s.Picture(size, &colors).Edit(size), 4) {
		levels = append(levels, pixel[0])
	}
	return levels
}

func TestPictureScrollsAlikeInAnyPieces(t *testing.T) {
	var whole, pieces Spectrogram
	size := image.Pt(28, 50)
	reds(&whole, size)
	reds(&pieces, size)
	samples := sine(1000, 0.1, 48000, 24000)
	whole.Hear(samples, 48000)
	for piece := range slices.Chunk(samples, 333) {
		pieces.Hear(piece, 48000)
	}
	if !slices.Equal(reds(&whole, size), reds(&pieces, size)) {
		t.Error("the picture depends on how the samples were cut up")
	}
	// Half a second is 30 columns, and a wider picture has them all at its right.
	line := reds(&whole, image.Pt(100, 50))[(49-int(Height(1000)*50))*100:][:100]
	if slices.Max(line[:70]) != 0 || line[71] == 0 || slices.Min(line[76:]) < 200 {
		t.Errorf("the row of 1 kHz is %v", line)
	}
}

func TestBrokenSamplesLeaveNoTrace(t *testing.T) {
	var s Spectrogram
	size := image.Pt(4, 50)
	reds(&s, size)
	s.Hear([]float32{float32(math.NaN()), float32(math.Inf(1))}, 48000)
	s.Hear(make([]float32, 9000), 48000)
	if slices.Max(reds(&s, size)) != 0 {
		t.Error("silence after NaN is not black")
	}
}
