package instrument

import (
	"errors"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

// commandRoutes are the addresses that are not keys.
func commandRoutes() []route {
	doing := func(command viewer.Command) func(*Instrument, []osc.Argument) error {
		return onPress(func(in *Instrument) error { return in.Do(command) })
	}
	return []route{
		{address: "/preset", act: (*Instrument).oscPreset},
		{address: "/morph", act: (*Instrument).oscMorph},
		{address: "/paint", act: (*Instrument).oscPaint},
		{address: "/note", act: asMIDI(midi.NoteOn)},
		{address: "/cc", act: asMIDI(midi.Control)},
		{address: "/mute", act: marking((*Instrument).Mute)},
		{address: "/solo", act: marking((*Instrument).Solo)},
		{address: "/reseed", act: doing(viewer.Reseed)},
		{address: "/step", act: doing(viewer.Step)},
		{address: "/pause", act: func(in *Instrument, arguments []osc.Argument) error {
			if isOn(arguments) {
				return in.Do(viewer.Pause)
			}
			return in.Do(viewer.Resume)
		}},
		{address: "/stop", act: onPress((*Instrument).StopEverything)},
		{address: "/start", act: onPress(func(in *Instrument) error {
			in.StartAgain()
			return nil
		})},
	}
}

// presetOf reads a preset's name or number.
func presetOf(argument osc.Argument) (string, error) {
	if argument.Kind == osc.Text {
		return argument.Text, nil
	}
	return presetNumbered(int(min(max(argument.Number, -1), math.MaxInt32)))
}

func (in *Instrument) oscPreset(arguments []osc.Argument) error {
	if len(arguments) != 1 {
		return errors.New("it takes a preset's name or number")
	}
	name, err := presetOf(arguments[0])
	if err != nil {
		return err
	}
	return in.LoadPreset(name)
}

func (in *Instrument) oscMorph(arguments []osc.Argument) error {
	if len(arguments) != 2 || arguments[1].Kind == osc.Text || arguments[1].Number < 0 || arguments[1].Number > patch.MaxSeconds {
		return errors.New("it takes a preset's name or number, and seconds")
	}
	name, err := presetOf(arguments[0])
	if err != nil {
		return err
	}
	return in.MorphToPreset(name, time.Duration(arguments[1].Number*float64(time.Second)))
}

// wholesOf reads at least so many whole numbers, each from 0 up to its limit. Those left out are 0.
func wholesOf(arguments []osc.Argument, least int, limits ...int) ([]int, error) {
	numbers, err := numbersOf(arguments, least, len(limits))
	wholes := make([]int, len(limits))
	for i, number := range numbers {
		if number = math.Round(number); number < 0 || number > float64(limits[i]) {
			return nil, fmt.Errorf("argument %d is %g, and takes 0 to %d", i+1, number, limits[i])
		}
		wholes[i] = int(number)
	}
	return wholes, err
}

func (in *Instrument) oscPaint(arguments []osc.Argument) error {
	p := in.Patch()
	n, err := wholesOf(arguments, 3, patch.GridWidth.Int(p)-1, patch.GridHeight.Int(p)-1, patch.GridStates.Int(p)-1, chaos.MaxSide)
	if err == nil {
		cell := image.Pt(n[0], n[1])
		in.Paint(viewer.Stroke{From: cell, To: cell, State: uint8(n[2]), Radius: n[3]})
	}
	return err
}

// asMIDI reads a key and a velocity, or a controller and its position.
func asMIDI(kind midi.Kind) func(*Instrument, []osc.Argument) error {
	return func(in *Instrument, arguments []osc.Argument) error {
		n, err := wholesOf(arguments, 2, midi.MaxData, midi.MaxData)
		if err != nil {
			return err
		}
		m := midi.Message{Kind: kind, Channel: uint8(max(patch.MIDIChannel.Int(in.Patch())-1, 0)), Number: uint8(n[0]), Value: uint8(n[1])}
		if kind == midi.NoteOn && m.Value == 0 {
			m.Kind = midi.NoteOff
		}
		in.ReceiveMIDI(m)
		return nil
	}
}

func marking(mark func(*Instrument, int, bool)) func(*Instrument, []osc.Argument) error {
	return func(in *Instrument, arguments []osc.Argument) error {
		n, err := wholesOf(arguments, 2, in.Patch().Partials()-1, 1)
		if err == nil {
			mark(in, n[0], n[1] == 1)
		}
		return err
	}
}
