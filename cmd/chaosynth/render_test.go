package main

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/rt/simd"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// mustRun runs a program in dir, and fails the test if the program does.
func mustRun(t *testing.T, dir, program string, args ...string) {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
}

func mustRead(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mustReadSound(t *testing.T, path ...string) *soundfile.Sound {
	t.Helper()
	sound, err := soundfile.Read(disk.Files, filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return sound
}

// readColumns returns a CSV file's columns of numbers by their headings.
func readColumns(t *testing.T, path ...string) map[string][]float64 {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(mustRead(t, path...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, field := range row {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				t.Fatal(err)
			}
			columns[rows[0][i]] = append(columns[rows[0][i]], value)
		}
	}
	return columns
}

func TestRenderReproducesTheVectors(t *testing.T) {
	vectors := filepath.Join(needs.Root(t), "testdata", "vectors")
	for _, name := range []string{"paper", "closed", "wide"} {
		for _, kernel := range simd.Available() {
			dir := t.TempDir()
			mustRun(t, dir, "chaosynth", "render", filepath.Join(vectors, name+".toml"), "--ticks", "25", "--kernel", kernel.String(),
				"-o", "a.wav", "--grid-out", "a.pgm", "--partials", "a.csv")
			if !bytes.Equal(mustRead(t, dir, "a.pgm"), mustRead(t, vectors, name+"-after-25.pgm")) {
				t.Errorf("%s on %v: another grid", name, kernel)
			}
			got, want := readColumns(t, dir, "a.csv"), readColumns(t, vectors, name+"-partials.csv")
			near := func(a, b float64) bool { return math.Abs(a-b) < 0.005 }
			for heading := range want {
				if !slices.EqualFunc(got[heading], want[heading], near) {
					t.Errorf("%s on %v: another %s column", name, kernel, heading)
				}
			}
		}
	}
}

func TestRenderLengthIsExact(t *testing.T) {
	for want, args := range map[int][]string{
		144_000: {"--ticks", "100"},
		4410:    {"--ticks", "100", "--rate", "44100", "--set", "grid.tick=1ms"},
		59_232:  {"--duration", "1.234s"},
		48:      {"--duration", "1ms"},
	} {
		dir := t.TempDir()
		mustRun(t, dir, "chaosynth", append([]string{"render", "-o", "a.wav"}, args...)...)
		if got := len(mustReadSound(t, dir, "a.wav").Channels[0]); got != want {
			t.Errorf("%q: %d frames, want %d", args, got, want)
		}
	}
}

// renderSeparable renders four partials, each in octaves of its own, and lists them.
func renderSeparable(t *testing.T) (dir string) {
	dir = t.TempDir()
	mustRun(t, dir, "chaosynth", "render", "--ticks", "6", "--channels", "1", "--format", "f32", "--set", "grid={width=12,height=12,cols=2,rows=2,tick=200ms}",
		"--set", "particles={frequencies={from=150,to=280},transpose=[0,18,36,54],amplitudes=[-12,-15,-18,-21]}",
		"-o", "a.wav", "--partials", "a.csv", "--csound", "a.csd")
	return dir
}

func checkPartials(t *testing.T, sound *soundfile.Sound, listed map[string][]float64) {
	t.Helper()
	if len(listed["time"]) != 24 {
		t.Fatalf("%d partials are listed", len(listed["time"]))
	}
	for i, want := range listed["frequency"] {
		onset := int(listed["time"][i] * 48000)
		steady := sound.Channels[0][onset+2400 : onset+9300]
		hz, amplitude := measure.NewSpectrum(steady, 48000).Strongest(want/1.4, want*1.4)
		if math.Abs(hz-want) > 0.02 || math.Abs(amplitude/listed["amplitude"][i]-1) > 0.005 {
			t.Errorf("row %d: %.3f Hz at %.4f, listed as %.3f Hz at %.4f", i, hz, amplitude, want, listed["amplitude"][i])
		}
	}
}

func TestTheSoundHasTheListedPartials(t *testing.T) {
	dir := renderSeparable(t)
	checkPartials(t, mustReadSound(t, dir, "a.wav"), readColumns(t, dir, "a.csv"))
}

func TestCsoundPlaysTheSamePartials(t *testing.T) {
	csound, dir := needs.Program(t, "csound"), renderSeparable(t)
	mustRun(t, dir, csound, "-o", "csound.wav", "a.csd")
	checkPartials(t, mustReadSound(t, dir, "csound.wav"), readColumns(t, dir, "a.csv"))
}

func TestAnInterruptKeepsTheEarlierFileAndLeavesNoOther(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("one process cannot interrupt another on Windows")
	}
	dir := t.TempDir()
	mustRun(t, dir, "chaosynth", "render", "--ticks", "2", "-o", "a.wav")
	before := mustRead(t, dir, "a.wav")
	files := func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
	cmd := exec.CommandContext(t.Context(), "chaosynth", "render", "--duration", "20h", "--rate", "1000", "--set", "grid.tick=1ms", "-o", "a.wav", "--partials", "a.csv")
	cmd.Dir = dir
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); files() < 3; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the render never began")
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the status is checked below
	if status := cmd.ProcessState.ExitCode(); status != failedJob || files() != 1 || !bytes.Equal(before, mustRead(t, dir, "a.wav")) {
		t.Errorf("status %d, %d files", status, files())
	}
}

// A render steps the automaton only if it is heard or, as by --grid-out, seen.
func TestWatchingTheGridChangesNoSound(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for _, key := range []string{"jitter=1", "trigger=regions", "trigger=firing", `pitch={min=0,max=12,grid="each"}`, `pitch={min=0,max=12,grid="histogram"}`} {
		render := []string{"render", "--duration", "0.2s", "--set", "cloud.source=sine", "--set", "cloud." + key}
		mustRun(t, dir, "chaosynth", append(render, "-o", "unseen.wav")...)
		mustRun(t, dir, "chaosynth", append(render, "-o", "seen.wav", "--grid-out", "grid.pgm")...)
		if !bytes.Equal(mustRead(t, dir, "unseen.wav"), mustRead(t, dir, "seen.wav")) {
			t.Errorf("with %s a cloud sounds otherwise when its grid is written", key)
		}
	}
}
