package soundfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// run returns a program's output, given its input.
func run(t testing.TB, input []byte, program string, arguments ...string) []byte {
	t.Helper()
	command := exec.Command(needs.Program(t, program), arguments...)
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, arguments, err, &complaints)
	}
	return output
}

func deinterleave(raw []byte, channels int) [][]float32 {
	sound := make([][]float32, channels)
	for i := range len(raw) / 4 {
		sound[i%channels] = append(sound[i%channels], math.Float32frombits(le.Uint32(raw[4*i:])))
	}
	return sound
}

// libsndfile is one process that decodes any number of files.
type libsndfile struct {
	paths   io.Writer
	samples *bufio.Reader
}

func startLibsndfile(t *testing.T) libsndfile {
	t.Helper()
	needs.Program(t, "sndfile-info") // comes with the library
	command := exec.Command(needs.Program(t, "python3"), "-S", "testdata/libsndfile.py")
	command.Stderr = os.Stderr
	paths, err := command.StdinPipe()
	must(t, err)
	samples, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() {
		paths.Close()
		must(t, command.Wait())
	})
	return libsndfile{paths, bufio.NewReader(samples)}
}

func (l libsndfile) decode(t *testing.T, path string, channels int) [][]float32 {
	t.Helper()
	fmt.Fprintln(l.paths, path)
	var size int
	_, err := fmt.Fscanln(l.samples, &size)
	must(t, err)
	raw := make([]byte, size)
	_, err = io.ReadFull(l.samples, raw)
	must(t, err)
	return deinterleave(raw, channels)
}

func wantSamples(t *testing.T, got, want [][]float32, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(got[0]) != len(want[0]) {
		t.Fatalf("got %d channels of %d frames, want %d of %d", len(got), len(got[0]), len(want), len(want[0]))
	}
	for c := range want {
		for i := range want[c] {
			if !(math.Abs(float64(got[c][i]-want[c][i])) <= tolerance) {
				t.Fatalf("channel %d, frame %d is %g, want %g", c, i, got[c][i], want[c][i])
			}
		}
	}
}

// wantSame reads path as a file and as a pipe.
func (l libsndfile) wantSame(t *testing.T, path string) *Sound {
	t.Helper()
	sound, err := Read(disk.Files, path)
	must(t, err)
	want, tolerance := l.decode(t, path, len(sound.Channels)), 1e-7
	switch {
	case strings.HasPrefix(sound.Form, "Ogg"):
		tolerance = 1e-5
	case sound.Form == "MP3":
		// go-mp3 strays at transients in joint stereo, and a tone's abrupt end is one.
		steady := sound.Frames() - 1152
		wantSamples(t, window(sound.Channels, 0, steady), window(want, 0, steady), 2e-4)
		tolerance = 0.05
	}
	wantSamples(t, sound.Channels, want, tolerance)
	content, err := os.ReadFile(path)
	must(t, err)
	piped, err := Decode(disk.Files, iotest.HalfReader(bytes.NewReader(content)), "pipe")
	must(t, err)
	wantSamples(t, piped.Channels, sound.Channels, 0)
	return sound
}
