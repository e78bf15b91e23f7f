package remote

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/midiport"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// programInterval is the least time between program changes; of those that come faster, the last counts.
const programInterval = 100 * time.Millisecond

var (
	errMIDIFlood     = errors.New("too much came at once")
	errMIDIMalformed = errors.New("it was cut short or had no status")
)

// ListenMIDI plays what comes from a port, in place of any other, until StopMIDI or Close.
func (r *Remote) ListenMIDI(port *midiport.Port) {
	r.StopMIDI()
	listening, stop := context.WithCancel(r.alive)
	port.OnClock = r.followClock(listening)
	stopped := make(chan struct{})
	r.stopMIDI.Store(new(func() { stop(); <-stopped }))
	r.listeners.Go(func() {
		defer close(stopped)
		port.Listen(listening, r.ReceiveMIDI, func() { r.midiDrops.add(1, errMIDIMalformed) }, func(present bool) {
			problem := ""
			if !present {
				problem = "The MIDI device has gone away, and will be picked up when it is back."
				_ = r.editor.ReleaseNotes() // only an engine that has stopped rendering refuses it
			}
			r.notices.SetProblem(notices.MIDI, problem)
		})
	})
}

// StopMIDI closes the port, if there is one, and ends the notes that it may have left down.
func (r *Remote) StopMIDI() {
	if stop := r.stopMIDI.Swap(nil); stop != nil {
		(*stop)()
		_ = r.editor.ReleaseNotes() // only an engine that has stopped rendering refuses it
		r.notices.SetProblem(notices.MIDI, "")
	}
}

// ReceiveMIDI plays one message.
func (r *Remote) ReceiveMIDI(m midi.Message) {
	if engine.Listens(r.editor.Patch(), m) {
		switch {
		case m.Kind == midi.Program:
			r.askForProgram(m.Number)
			return
		case m.Kind == midi.Control && m.Number < midi.AllSoundOff && !m.SelectsParameter():
			r.bind(m.Number)
		}
	}
	if r.editor.PlayMIDI(m) != nil {
		r.midiDrops.add(1, errMIDIFlood)
	}
}

// askForProgram replaces any program that is waiting.
func (r *Remote) askForProgram(number uint8) {
	for {
		select {
		case r.programs <- number:
			return
		case <-r.programs:
		}
	}
}

// loadPrograms loads the presets that are asked for, so that notes do not wait for them.
func (r *Remote) loadPrograms() {
	for {
		select {
		case <-r.alive.Done():
			return
		case program := <-r.programs:
			name, err := presetNumbered(int(program))
			if err == nil {
				err = r.library.LoadPreset(name)
			}
			if err != nil {
				r.midiDrops.add(1, err)
			}
			time.Sleep(programInterval)
		}
	}
}

// presetNumbered counts from 0, in the order in which presets are listed.
func presetNumbered(number int) (string, error) {
	presets := patch.Presets()
	if number < 0 || number >= len(presets) {
		return "", fmt.Errorf("there is no preset %d; they count from 0 to %d", number, len(presets)-1)
	}
	return presets[number].Name, nil
}

// Learn gives a key to the next controller that moves. A live number is then
// driven over the range of its slider, and an action becomes the pedal's.
// Learn("") gives up.
func (r *Remote) Learn(key string) error {
	if key == "" {
		r.learning.Store(nil)
		return nil
	}
	param, err := r.editor.Patch().Find(key)
	if err != nil {
		return err
	}
	if !param.Drivable() && param.Kind != patch.ActionKind {
		return fmt.Errorf("%s cannot follow a controller: only live numbers and actions can", key)
	}
	r.learning.Store(param)
	return nil
}

// Learning returns the key that waits for a controller, or "".
func (r *Remote) Learning() string {
	if param := r.learning.Load(); param != nil {
		return param.Key
	}
	return ""
}

// bind gives a controller the key that waits for one, if any.
func (r *Remote) bind(controller uint8) {
	param := r.learning.Swap(nil)
	if param == nil {
		return
	}
	settings := []patch.Setting{patch.MIDIPedal.SetNumber(float64(controller)), patch.MIDIAction.SetString(param.Key)}
	if param.Kind != patch.ActionKind {
		settings = []patch.Setting{param.SetController(int(controller))}
	}
	if err := r.notices.Confirm(r.editor.EditAlone(settings...), fmt.Sprintf("%s follows controller %d", param.Key, controller)); err != nil {
		r.notices.Warn(err.Error())
	}
}
