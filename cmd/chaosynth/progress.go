package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressDelay keeps a job that is over in a moment from flashing a bar.
const progressDelay = 200 * time.Millisecond

// progress is a bar with the time left, drawn only on a terminal.
type progress struct {
	label  string
	hidden bool
	began  time.Time
	bar    *progressbar.ProgressBar
}

func (f *runFlags) newProgress(label string) *progress {
	return &progress{label: label, hidden: f.quiet || !term.IsTerminal(int(os.Stderr.Fd())), began: time.Now()}
}

func (p *progress) set(done, all int64) {
	if p.hidden || time.Since(p.began) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(all,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetPredictTime(true), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetWidth(30), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(done) // a bar that cannot be drawn is no reason to stop
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
