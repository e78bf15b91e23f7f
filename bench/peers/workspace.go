package main

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

//go:embed workloads
var workloads embed.FS

const (
	ourProgram = "chaosynth"
	gridPeer   = "grid"
	output     = "out.wav"
	rate       = 48000
)

// workspace is the folders in which commands run. Programs are kept apart from
// sound, since a RAM disk may forbid running them.
type workspace struct {
	dir, bin string
	programs map[string]string // the paths of those that are built here
}

func newWorkshop(ctx context.Context, parent, program string) (_ *workspace, err error) {
	w := &workspace{programs: map[string]string{}}
	defer func() {
		if err != nil {
			w.remove()
		}
	}()
	if w.dir, err = os.MkdirTemp(parent, "chaosynth-peers-"); err != nil {
		return nil, err
	}
	if w.bin, err = os.MkdirTemp("", "chaosynth-peers-"); err != nil {
		return nil, err
	}
	if w.dir, err = filepath.Abs(w.dir); err != nil {
		return nil, err
	}
	if program != "" {
		if program, err = exec.LookPath(program); err == nil {
			w.programs[ourProgram], err = filepath.Abs(program)
		}
		return w, err
	}
	w.programs[ourProgram] = filepath.Join(w.bin, ourProgram+".exe") // the suffix is for Windows
	build := exec.CommandContext(ctx, "go", "build", "-o", w.programs[ourProgram], "github.com/chaosynth/chaosynth/cmd/chaosynth")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if said, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building Chaosynth, which must be done inside its clone: %w\n%s", err, said)
	}
	return w, nil
}

func (w *workspace) remove() {
	_ = os.RemoveAll(w.dir) // temporary files; there is nothing more to do about them
	_ = os.RemoveAll(w.bin)
}

func (w *workspace) path(name string) string { return filepath.Join(w.dir, name) }

// copyIn writes a peer's workload, with each old text replaced by its new one.
func (w *workspace) copyIn(name string, oldNew ...string) error {
	text, err := workloads.ReadFile("workloads/" + name)
	if err != nil {
		return err
	}
	for i := 0; i < len(oldNew); i += 2 {
		if bytes.Count(text, []byte(oldNew[i])) != 1 {
			return fmt.Errorf("%s must hold %q once", name, oldNew[i])
		}
		text = bytes.Replace(text, []byte(oldNew[i]), []byte(oldNew[i+1]), 1)
	}
	return os.WriteFile(w.path(name), text, 0o666)
}

func (w *workspace) ready(ctx context.Context, s side) error {
	if s.prepare == nil {
		return nil
	}
	return s.prepare(ctx, w)
}

// usage is what one run took.
type usage struct {
	seconds, cpuSeconds float64
	peakMB              float64
	rate                float64 // work a second
	sound               float64 // seconds written
	checksum            uint32  // of the output
	printed             string
}

// run runs a command on some threads, with variables added to its environment.
func (w *workspace) run(ctx context.Context, command []string, threads int, variables ...string) (usage, error) {
	cmd := exec.CommandContext(ctx, cmp.Or(w.programs[command[0]], command[0]), command[1:]...)
	var stdout, stderr bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = w.dir, &stdout, &stderr
	// This holds Go's collector to the threads, too.
	cmd.Env = append(append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(threads)), variables...)
	began := time.Now()
	if err := cmd.Run(); err != nil {
		said := strings.TrimSpace(stdout.String() + stderr.String())
		return usage{}, fmt.Errorf("%s: %w: %s", strings.Join(command, " "), err, said[max(len(said)-400, 0):])
	}
	return usage{
		seconds: time.Since(began).Seconds(), cpuSeconds: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(),
		peakMB: peakBytes(cmd.ProcessState) / 1e6, printed: stdout.String(),
	}, nil
}

// time runs a side, and afterwards checks that it did its work.
func (w *workspace) time(ctx context.Context, s side) (usage, error) {
	if err := os.Remove(w.path(output)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return usage{}, err
	}
	used, err := w.run(ctx, s.command, s.threads)
	if err != nil {
		return used, err
	}
	used.rate, used.sound = s.work/used.seconds, s.sound
	if s.timesItself {
		if _, err := fmt.Sscan(used.printed, &used.rate); err != nil || used.rate <= 0 {
			return used, fmt.Errorf("%s printed %q, and no rate", s.label, used.printed)
		}
		used.rate *= 1e9
	}
	if s.sound > 0 {
		if used.checksum, err = checkSound(ctx, w.path(output), s.sound); err != nil {
			return used, fmt.Errorf("%s: %w", s.label, err)
		}
	}
	return used, nil
}

// checkSound refuses a file that is not the float sound that was asked for, and returns its checksum.
func checkSound(ctx context.Context, path string, seconds float64) (uint32, error) {
	const slackSeconds, faintest = 0.05, 1e-4
	sound, err := soundfile.Summarize(ctx, disk.Files, path)
	if err != nil {
		return 0, err
	}
	if sound.Rate != rate || !strings.Contains(sound.Form, "32-bit float") || math.Abs(sound.Seconds-seconds) > slackSeconds || sound.RMS[0] < faintest {
		return 0, fmt.Errorf("it wrote %g s of %s at %d Hz with an RMS of %.2g, and not %g s of float sound at %d Hz", sound.Seconds, sound.Form, sound.Rate, sound.RMS[0], seconds, rate)
	}
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	_, err = io.Copy(sum, file)
	return sum.Sum32(), err
}
