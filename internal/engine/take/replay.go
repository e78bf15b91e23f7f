package take

import (
	"errors"
	"io"
	"strings"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Lead is how many frames the player played before the recording began. A replay has to render them first.
func (t *Take) Lead() int64 { return t.scaled(t.setup.Start) }

// end is the frame of the replay at which the engine fades out, or 0.
func (t *Take) end() int64 {
	if t.setup.End <= t.origin {
		return 0
	}
	return t.scaled(t.setup.End)
}

// Replay returns an engine at the take's first load, Lead frames before the
// recording. Options.Input, if there is one, begins with the recording.
func (t *Take) Replay(options engine.Options) (*engine.Sequencer, error) {
	events := t.events()
	first, err := events()
	if err != nil {
		return nil, err
	}
	load := first.Event.(engine.Load)
	options.Performed, options.Player, options.Frames, options.Paused = true, load.Player, t.end(), false
	options.Keyed, options.Levels = options.Keyed || t.setup.Keyed, t.setup.Levels
	if options.Input != nil {
		options.Input = &lateInput{options.Input, t.Lead(), planar.NewBuffer(options.Input.Channels(), 0)}
	} else if t.setup.InputChannels > 0 {
		options.Input = silentInput(t.setup.InputChannels)
	}
	e, err := engine.New(load.Patch, options)
	if err != nil {
		return nil, err
	}
	return engine.NewSequencer(e, events), nil
}

// Text returns the take as its replay in dir carries it: at the replay's rate, and with the settings in it.
func (t *Take) Text(dir string) (string, error) {
	setup := t.setup
	setup.Rate, setup.Start, setup.End = patch.OutputRate.Int(t.Patch), t.Lead(), t.end()
	var (
		text strings.Builder
		e    encoder
	)
	text.WriteString(line(heading{Version: Version}) + line(setup))
	for next := t.events(); ; {
		timed, err := next()
		if errors.Is(err, io.EOF) {
			return string(storedIn(t.Patch.FS(), dir, []byte(text.String()))), nil
		} else if err != nil {
			return "", err
		}
		text.WriteString(e.encode(timed))
	}
}

// silentInput is that many channels of silence.
type silentInput int

func (s silentInput) Channels() int { return int(s) }

func (silentInput) Read(block [][]float32) { planar.Clear(block) }

// lateInput is silent for its first frames.
type lateInput struct {
	engine.Input
	wait int64
	view *planar.Buffer
}

func (l *lateInput) Read(block [][]float32) {
	silent := int(min(l.wait, int64(len(block[0]))))
	l.wait -= int64(silent)
	planar.Clear(l.view.View(block, 0, silent))
	if silent < len(block[0]) {
		l.Input.Read(l.view.View(block, silent, len(block[0])))
	}
}
