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
			a := newAnalyser(rateHz)
			powers := a.powers(sine(frequencyHz, 0.1, rateHz, a.length()), rows)
			row := int(Height(frequencyHz)*rows - 0.5)
			if levelDB := 10 * math.Log10(powers[row]+powers[row+1]); math.Abs(levelDB+20) > 0.3 {
				t.Errorf("%g Hz at %d Hz: its two rows hold %.2f dB, want -20", frequencyHz, rateHz, levelDB)
			}
		}
	}
}

func TestPictureScrollsAlikeInAnyPieces(t *testing.T) {
	var whole, pieces Spectrogram
	var colors [256]color.RGBA
	size := image.Pt(40, 50)
	whole.Picture(size, &colors)
	pieces.Picture(size, &colors)
	samples := sine(1000, 0.1, 48000, 24000)
	whole.Hear(samples, 48000)
	for piece := range slices.Chunk(samples, 333) {
		pieces.Hear(piece, 48000)
	}
	if !slices.Equal(whole.levels, pieces.levels) {
		t.Error("the picture depends on how the samples were cut up")
	}
	// Half a second is 30 columns, and they stay at the right of a wider picture.
	whole.Picture(image.Pt(100, 50), &colors)
	line := whole.levels[(49-int(Height(1000)*50))*100:][:100]
	if slices.Max(line[:70]) != 0 || slices.Min(line[76:]) < 200 {
		t.Errorf("the row of 1 kHz is %v", line)
	}
}

func TestBrokenSamplesLeaveNoTrace(t *testing.T) {
	var s Spectrogram
	s.Picture(image.Pt(4, 50), &[256]color.RGBA{})
	s.Hear([]float32{float32(math.NaN()), float32(math.Inf(1))}, 48000)
	s.Hear(make([]float32, 4000), 48000)
	s.Hear(make([]float32, 9000), 48000)
	if slices.Max(s.levels) != 0 {
		t.Error("silence after NaN is not black")
	}
}
