package spectrogram

import (
	"image"
	"image/color"
	"math"
	"testing"
)

func TestAStillShowsAQuietToneWhereAndWhenItSounds(t *testing.T) {
	const rate, peak = 8000, 0.001
	samples := make([]float32, 2*rate)
	for i := rate; i < len(samples); i++ {
		samples[i] = peak * float32(math.Sin(2*math.Pi*1000*float64(i)/rate))
	}
	span := Span{To: 2, Size: image.Pt(40, 100)}
	for i := range span.Colors {
		span.Colors[i] = color.RGBA{R: uint8(i)}
	}
	var still Still
	still.Load(samples, rate, peak)
	for range passes {
		still.Picture(span)
	}
	if version := still.picture.Version(); still.Picture(span).Version() != version {
		t.Error("a finished picture was painted again")
	}
	pixels, row := still.picture.Edit(span.Size), int(100*(1-Height(1000)))
	for x := range span.Size.X {
		if shade := pixels[4*(row*span.Size.X+x)]; x < 19 && shade != 0 || x > 20 && shade < 200 {
			t.Errorf("column %d has the shade %d at 1 kHz", x, shade)
		}
	}
}
