package soundfile

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-audio/wav"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tones gives each channel a sine of its own at half of full scale.
func tones(channels, frames int) [][]float32 {
	block := make([][]float32, channels)
	for c := range block {
		block[c] = make([]float32, frames)
		for i := range block[c] {
			block[c][i] = float32(0.5 * math.Sin(0.05*float64((c+1)*i)))
		}
	}
	return block
}

func window(block [][]float32, from, to int) [][]float32 {
	part := make([][]float32, len(block))
	for c := range block {
		part[c] = block[c][from:to]
	}
	return part
}

func writeInBlocks(t testing.TB, w Writer, sound [][]float32, size int) {
	t.Helper()
	for from := 0; from < len(sound[0]); from += size {
		must(t, w.Write(window(sound, from, min(from+size, len(sound[0])))))
	}
	must(t, w.Close())
}

// pipedWAV encodes sound to a writer that cannot seek.
func pipedWAV(t testing.TB, spec Spec, sound [][]float32, blockSize int) []byte {
	t.Helper()
	var out bytes.Buffer
	w, err := NewWAV(&out, spec)
	must(t, err)
	writeInBlocks(t, w, sound, blockSize)
	return out.Bytes()
}

func tempFile(t testing.TB, name string) *os.File {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), name))
	must(t, err)
	t.Cleanup(func() { file.Close() })
	return file
}

func TestWAVBytesDoNotDependOnBlockSize(t *testing.T) {
	for _, format := range []Format{S16, S24, F32} {
		for _, channels := range []int{2, 3} {
			spec := Spec{Rate: 48000, Channels: channels, Format: format, Frames: 40001, Seed: 7}
			sound := tones(channels, 40001)
			whole := pipedWAV(t, spec, sound, 40001)
			if !bytes.Equal(whole, pipedWAV(t, spec, sound, 37)) {
				t.Errorf("%v, %d channels: bytes differ", format, channels)
			}
			if size := int(le.Uint32(whole[4:])); size != len(whole)-8 || size%2 != 0 {
				t.Errorf("%v, %d channels: RIFF size %d in %d bytes", format, channels, size, len(whole))
			}
		}
	}
}

func decodeIntegers(t *testing.T, file []byte) []int {
	t.Helper()
	buffer, err := wav.NewDecoder(bytes.NewReader(file)).FullPCMBuffer()
	must(t, err)
	return buffer.Data
}

func TestWAVClipsAndSilencesNaN(t *testing.T) {
	inf := float32(math.Inf(1))
	sound := [][]float32{{1, -1, 7, -7, inf, -inf, inf - inf, 0.25}}
	got := decodeIntegers(t, pipedWAV(t, Spec{Rate: 8000, Channels: 1, Format: S24, Frames: 8}, sound, 8))
	const top, bottom = 1<<23 - 1, -1 << 23
	if want := []int{top, bottom, top, bottom, top, bottom, 0, 1 << 21}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Triangular dither leaves an error of mean 0 and power 1/4, whatever the signal.
func TestDitherIsTriangular(t *testing.T) {
	const frames = 50000
	for _, steps := range []float64{0, 0.25, 100.5} {
		sound := [][]float32{slices.Repeat([]float32{float32(steps / 32768)}, frames)}
		var sum, power float64
		for _, value := range decodeIntegers(t, pipedWAV(t, Spec{Rate: 8000, Channels: 1, Frames: frames}, sound, 512)) {
			miss := float64(value) - steps
			sum, power = sum+miss/frames, power+miss*miss/frames
		}
		if math.Abs(sum) > 0.01 || math.Abs(power-0.25) > 0.01 {
			t.Errorf("at %g steps: mean %g, power %g", steps, sum, power)
		}
	}
}

func TestWAVWriteDoesNotAllocate(t *testing.T) {
	for _, format := range []Format{S16, S24, F32} {
		w, err := NewWAV(io.Discard, Spec{Rate: 48000, Channels: 2, Format: format, Frames: UnknownFrames})
		must(t, err)
		block := tones(2, 70000)
		if n := testing.AllocsPerRun(3, func() { _ = w.Write(block) }); n != 0 {
			t.Errorf("%v: %g allocations", format, n)
		}
	}
}

func TestPipeRefusesAnUntrueHeader(t *testing.T) {
	w, err := NewWAV(io.Discard, Spec{Rate: 8000, Channels: 1, Frames: 10})
	must(t, err)
	if w.Write(tones(1, 11)) == nil {
		t.Error("wrote past the announced length")
	}
	if w.Close() == nil {
		t.Error("ended before the announced length")
	}
}

func TestCarriedPatch(t *testing.T) {
	file := func(patch string) []byte {
		return pipedWAV(t, Spec{Rate: 8000, Channels: 1, Format: S24, Frames: 3, Patch: patch}, tones(1, 3), 3)
	}
	for _, patch := range []string{"seed = 1 # é\n", "odd", strings.Repeat("#", MaxPatchBytes)} {
		if got, err := CarriedPatch(bytes.NewReader(file(patch))); err != nil || got != patch {
			t.Errorf("a patch of %d bytes came back with %d: %v", len(patch), len(got), err)
		}
	}
	for content, want := range map[string]error{"": ErrNotSound, "seed = 1\nversion = 1": ErrNotSound, string(file("")): ErrNoPatch} {
		if _, err := CarriedPatch(strings.NewReader(content)); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	newer := bytes.Replace(file("x"), []byte("\x01\x00\x00\x00x"), []byte("\x02\x00\x00\x00x"), 1)
	for want, content := range map[string][]byte{"newer": newer, "damaged": file("cut short")[:64]} {
		if _, err := CarriedPatch(bytes.NewReader(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckpointLeavesAWholeFile(t *testing.T) {
	file := tempFile(t, "take.wav")
	w, err := NewWAV(file, Spec{Rate: 8000, Channels: 1, Format: S24, Frames: UnknownFrames})
	must(t, err)
	sound := tones(1, 303)
	for end := 101; end <= 303; end += 101 {
		must(t, w.Write(window(sound, end-101, end)))
		must(t, w.Checkpoint())
		got, err := os.ReadFile(file.Name())
		must(t, err)
		want := pipedWAV(t, Spec{Rate: 8000, Channels: 1, Format: S24, Frames: int64(end)}, window(sound, 0, end), end)
		if !bytes.Equal(got[12+8+ds64Bytes:], want[12:]) || int(le.Uint32(got[4:])) != len(got)-8 {
			t.Errorf("after %d frames the recording differs from a finished file", end)
		}
	}
}
