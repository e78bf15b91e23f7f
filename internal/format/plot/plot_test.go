package plot

import (
	"bytes"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const testRate = 8000

// twoTones plays 200 Hz and then 3 kHz at -20 dBFS, in opposite phases left and right.
func twoTones(frames, blockSize int) *Spectrogram {
	left, right := make([]float32, frames), make([]float32, frames)
	for i := range left {
		hz := []float64{200, 3000}[2*i/frames]
		left[i] = float32(0.1 * math.Sin(2*math.Pi*hz*float64(i)/testRate))
		right[i] = -left[i]
	}
	s := NewSpectrogram(testRate, int64(frames))
	for from := 0; from < frames; from += blockSize {
		to := min(from+blockSize, frames)
		s.Add([][]float32{left[from:to], right[from:to]})
	}
	return s
}

func TestTonesLandAtTheirTimePitchAndLevel(t *testing.T) {
	lengths := []int{8000, 600_000} // one window to a column, and several
	if testing.Short() {
		lengths = lengths[:1]
	}
	for _, frames := range lengths {
		s := twoTones(frames, 4096)
		for x, hz := range map[int]float64{columns * 45 / 100: 200, columns * 55 / 100: 3000} {
			column := s.power[x*rows:][:rows]
			peak := slices.Max(column)
			found, level := s.hertz(float64(slices.Index(column, peak))+0.5), 10*math.Log10(float64(peak))
			if math.Abs(found/hz-1) > 0.03 || math.Abs(level+20) > 1.5 {
				t.Errorf("%d frames: %g Hz shows at %.0f Hz and %.1f dB", frames, hz, found, level)
			}
		}
		if s.analyzed != columns*s.windows || s.windows > windowsPerColumn {
			t.Errorf("%d frames took %d windows", frames, s.analyzed)
		}
	}
}

func TestSpectrogramDoesNotDependOnBlockSize(t *testing.T) {
	if !slices.Equal(twoTones(9000, 9000).power, twoTones(9000, 37).power) {
		t.Error("the spectrograms differ")
	}
}

func TestPictureShowsTheLastSnapshot(t *testing.T) {
	needs.Time(t)
	snapshots := slices.Repeat([]Snapshot{{Width: 1, Height: 1, States: 3, Cells: []uint8{0}}}, 9)
	snapshots[8].Cells = []uint8{2}
	var file bytes.Buffer
	if err := WritePicture(&file, strings.Repeat("long ", 99), NewSpectrogram(testRate, 0), snapshots); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	water, _ := palette.Named(palette.Water)
	if got := color.RGBAModel.Convert(picture.At(picture.Bounds().Dx()-rightMargin-9, topMargin+rows-9)); got != water[255] {
		t.Errorf("the last snapshot is %v, want %v", got, water[255])
	}
	if WritePicture(io.Discard, "", NewSpectrogram(testRate, 1), []Snapshot{{Width: 2, Height: 2}}) == nil {
		t.Error("drew a snapshot that has no cells")
	}
}
