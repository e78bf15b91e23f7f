package main

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func TestALaterJobClearsWhatAKilledOneLeft(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there it is cleared after a minute")
	}
	dir := t.TempDir()
	parts := func() int {
		found, _ := filepath.Glob(filepath.Join(dir, ".*.part"))
		return len(found)
	}
	// It waits for input that never comes.
	long := exec.CommandContext(t.Context(), "chaosynth", "render", "--duration", "1h", "--set", "expander.source=input", "--input", "-", "-o", "long.wav")
	long.Dir = dir
	input, err := long.StdinPipe()
	if err == nil {
		err = long.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer input.Close()
	if wav, err := soundfile.NewWAV(input, soundfile.Spec{Rate: 48000, Channels: 1, Frames: soundfile.UnknownFrames}); err != nil || wav.Write([][]float32{make([]float32, 48000)}) != nil {
		t.Fatal("the input was not taken", err)
	}
	for deadline := time.Now().Add(time.Minute); parts() == 0 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	mustRun(t, dir, "chaosynth", "render", "--duration", "10ms", "-o", "a.wav")
	if parts() != 1 {
		t.Fatalf("a running job has %d temporary files", parts())
	}
	_ = long.Process.Kill()
	_ = long.Wait() // it reports the kill
	mustRun(t, dir, "chaosynth", "render", "--duration", "10ms", "-o", "a.wav")
	if parts() != 0 {
		t.Error("the killed job's file is still there")
	}
}

func TestASoundWithoutDigestsIsNotItsOwnSource(t *testing.T) {
	var file bytes.Buffer
	wav, err := soundfile.NewWAV(&file, soundfile.Spec{Rate: 8000, Channels: 1, Patch: "[stretch]\nsource = \"/gone/a.wav\"\n"})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "a.wav")
	if err := cmp.Or(wav.Close(), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	if _, err := patch.Load(disk.Files, path); err == nil || !strings.Contains(err.Error(), "/gone/a.wav") {
		t.Errorf("got %v", err)
	}
}
