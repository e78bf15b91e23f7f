package main

import (
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestASecondInterruptEndsACommandThatIsStuck(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("one process cannot interrupt another on Windows")
	}
	// The script is a FIFO that is never closed, so the program waits in a read.
	dir := t.TempDir()
	mustRun(t, dir, needs.Program(t, "mkfifo"), "s.star")
	if err := os.WriteFile(dir+"/p.toml", []byte("[script.a]\nfile = 's.star'\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "chaosynth", "render", "p.toml", "-o", "a.wav")
	cmd.Dir = dir
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	fifo, err := os.OpenFile(dir+"/s.star", os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer fifo.Close()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(repeatDelay) {
		if cmd.Process.Signal(os.Interrupt) != nil {
			break
		}
		if _, err := fifo.WriteString("\n"); err != nil { // the reader is gone
			break
		}
	}
	_ = cmd.Process.Kill()
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Errorf("it ended with %v", cmd.ProcessState)
	}
}
