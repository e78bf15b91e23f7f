package soundfile

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// specimens are small files that between them reach every parser.
func specimens(t testing.TB) (files [][]byte) {
	wav := source(t, 44100, 2, 300)
	for _, c := range [][3]string{
		{"sox", "-b 24 -c 3", "x.wav"}, {"sox", "-e ima-adpcm -r 8000", "x.wav"}, {"sox", "-e ms-adpcm -r 8000", "x.wav"},
		{"sox", "-b 16", "x.aiff"}, {"sox", "-e float", "x.aifc"}, {"sox", "-b 16", "x.flac"},
		{"ffmpeg", "-rf64 always", "x.wav"}, {"ffmpeg", "-b:a 64k", "x.mp3"},
	} {
		content, err := os.ReadFile(converted(t, wav, c[0], c[1], c[2]))
		must(t, err)
		files = append(files, content)
	}
	return append(files, pipedWAV(t, Spec{Rate: 8000, Channels: 1, Format: F32, Frames: 9, Patch: "seed = 1"}, tones(1, 9), 9))
}

// checkAnyContent holds for all bytes: an error, or a sound with finite samples.
func checkAnyContent(t *testing.T, content []byte) {
	_, _ = CarriedPatch(bytes.NewReader(content))
	sound, err := Decode(disk.Files, bytes.NewReader(content), "fuzz")
	if err != nil {
		return
	}
	for _, samples := range sound.Channels {
		if len(samples) == 0 || len(samples) != sound.Frames() || sound.Rate < 1 ||
			slices.ContainsFunc(samples, func(x float32) bool { return !(math.Abs(float64(x)) <= wildLevel) }) {
			t.Fatalf("a bad sound came from %q", content)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, content := range specimens(f) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		t.Setenv("PATH", "") // only our own parsers
		checkAnyContent(t, content)
	})
}

func TestDamagedFilesNeverPanicOrHogMemory(t *testing.T) {
	files, random := specimens(t), rand.New(rand.NewPCG(5, 5))
	t.Setenv("PATH", "")
	rounds := 1200
	if testing.Short() {
		rounds = 100
	}
	for round := range rounds {
		content := bytes.Clone(files[round%len(files)])
		for range 1 + random.IntN(4) {
			reach := min(len(content), 64<<random.IntN(6))
			content[random.IntN(reach)] = []byte{0, 1, 0x7f, 0xff, byte(random.Uint32())}[random.IntN(5)]
		}
		if random.IntN(4) == 0 {
			content = content[:random.IntN(len(content))]
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		checkAnyContent(t, content)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 8<<20 {
			t.Fatalf("%d bytes were allocated for %q", used, content)
		}
	}
}
