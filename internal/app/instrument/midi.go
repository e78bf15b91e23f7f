package instrument

import (
	"errors"
	"fmt"
	"time"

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

// ListenMIDI plays what comes from a port, until the instrument is closed.
func (in *Instrument) ListenMIDI(port *midiport.Port) {
	in.chores.Go(func() {
		port.Listen(in.alive, in.ReceiveMIDI, func() { in.midiDrops.add(1, errMIDIMalformed) }, func(present bool) {
			problem := ""
			if !present {
				problem = "The MIDI device has gone away, and will be picked up when it is back."
				for channel := range uint8(midi.Channels) {
					in.engine.Receive(midi.Message{Kind: midi.Control, Channel: channel, Number: midi.AllNotesOff})
				}
			}
			in.notices.setProblem(midiProblem, problem)
		})
	})
}

// ReceiveMIDI plays one message.
func (in *Instrument) ReceiveMIDI(m midi.Message) {
	if p := in.Patch(); engine.Listens(p, m) {
		switch {
		case m.Kind == midi.Program:
			in.program.Store(&m.Number)
			return
		case m.Kind == midi.Control && m.Number < midi.AllSoundOff && in.learning.Load() != nil:
			in.bind(m.Number)
		case m.Kind == midi.NoteOn, m.Kind == midi.Control && m.IsDown() && int(m.Number) == patch.MIDIPedal.Int(p):
			in.StartAgain()
			in.keyed.Store(in.keyed.Load() || m.Kind == midi.NoteOn)
		}
	}
	if !in.engine.Receive(m) {
		in.midiDrops.add(1, errMIDIFlood)
	}
}

// changeProgram loads the preset that was last asked for, and reports whether there was one.
func (in *Instrument) changeProgram() bool {
	program := in.program.Swap(nil)
	if program == nil {
		return false
	}
	name, err := presetNumbered(int(*program))
	if err == nil {
		err = in.LoadPreset(name)
	}
	if err != nil {
		in.midiDrops.add(1, err)
	}
	return true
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
func (in *Instrument) Learn(key string) error {
	if key == "" {
		in.learning.Store(nil)
		return nil
	}
	param, err := in.Patch().Find(key)
	if err != nil {
		return err
	}
	if !param.Drivable() && param.Kind != patch.ActionKind {
		return fmt.Errorf("%s cannot follow a controller: only live numbers and actions can", key)
	}
	in.learning.Store(param)
	return nil
}

// Learning returns the key that waits for a controller, or "".
func (in *Instrument) Learning() string {
	if param := in.learning.Load(); param != nil {
		return param.Key
	}
	return ""
}

func (in *Instrument) bind(controller uint8) {
	param := in.learning.Swap(nil)
	if param == nil {
		return
	}
	settings := []patch.Setting{{Key: patch.MIDIPedal.Param.Key, Value: fmt.Sprint(controller)}, {Key: patch.MIDIAction.Key, Value: patch.Quote(param.Key)}}
	if param.Kind != patch.ActionKind {
		curve := ""
		if param.Log && param.Slider[0] > 0 {
			curve = `, curve = "log"`
		}
		driver := fmt.Sprintf("{ min = %s, max = %s, cc = %d%s }", param.Format(param.Slider[0]), param.Format(param.Slider[1]), controller, curve)
		settings = []patch.Setting{{Key: param.Key, Value: driver}}
	}
	if err := in.editAlone(fmt.Sprintf("%s follows controller %d", param.Key, controller), settings...); err != nil {
		in.Warn(err.Error())
	}
}
