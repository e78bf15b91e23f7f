// Package ffmpeg runs the ffmpeg on PATH as a filter, and reports its failures
// in one line.
package ffmpeg

import (
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"sync"
)

const program = "ffmpeg"

// Installed reports whether ffmpeg is on PATH.
func Installed() bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// File makes an argument that ffmpeg takes as a file's name, even if it looks
// like an option or an address.
func File(path string) string { return "file:" + path }

// Process is one run of ffmpeg.
type Process struct {
	command *exec.Cmd
	log     logStart
	wait    func() error
}

// Command prepares a run that prints only errors and leaves the terminal alone.
func Command(arguments ...string) *Process {
	p := &Process{command: exec.Command(program, append([]string{"-nostdin", "-loglevel", "error"}, arguments...)...)}
	p.command.Stderr = &p.log
	p.wait = sync.OnceValue(p.command.Wait)
	return p
}

// StartReading starts the run and returns what it writes to pipe:1.
func (p *Process) StartReading() (io.Reader, error) {
	output, err := p.command.StdoutPipe()
	return output, p.start(err)
}

// StartWriting starts the run and returns what it reads as pipe:0.
func (p *Process) StartWriting() (io.WriteCloser, error) {
	input, err := p.command.StdinPipe()
	return input, p.start(err)
}

// Run starts the run and waits for it.
func (p *Process) Run() error {
	if err := p.start(nil); err != nil {
		return err
	}
	return p.Wait()
}

func (p *Process) start(err error) error {
	if err == nil {
		err = p.command.Start()
	}
	if err != nil {
		return fmt.Errorf("starting ffmpeg: %w", err)
	}
	return nil
}

// Wait waits for the run to end. It may be called more than once.
func (p *Process) Wait() error {
	err := p.wait()
	if err == nil {
		return nil
	}
	if complaint := p.Complaint(); complaint != "" {
		return fmt.Errorf("ffmpeg failed: %s", complaint)
	}
	return fmt.Errorf("ffmpeg failed: %w", err)
}

// Stop ends a started run, if it has not ended, and waits for it.
func (p *Process) Stop() {
	_ = p.command.Process.Kill()
	_ = p.wait()
}

// Complaint returns the first error that an ended run printed, which is the cause of the rest.
func (p *Process) Complaint() string {
	line, _, _ := strings.Cut(strings.TrimSpace(string(p.log)), "\n")
	return strings.TrimSpace(regexp.MustCompile(`\[[^\]]* @ \w+\] `).ReplaceAllString(line, ""))
}

// logStart keeps the start of a log, which for a damaged file can be endless.
type logStart []byte

func (l *logStart) Write(data []byte) (int, error) {
	const most = 1024
	*l = append(*l, data[:min(len(data), most-len(*l))]...)
	return len(data), nil
}
