package remote

import (
	"errors"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// commandRoutes are the addresses that are not keys.
func commandRoutes() []route {
	editing := func(kind automaton.EditKind) func(*Remote, []osc.Argument) error {
		return onPress(func(r *Remote) error { return r.editor.EditGrid(automaton.Edit{Kind: kind}) })
	}
	return []route{
		{address: "/preset", act: (*Remote).oscPreset},
		{address: "/morph", act: (*Remote).oscMorph},
		{address: "/paint", act: (*Remote).oscPaint},
		{address: "/note", act: asMIDI(midi.NoteOn)},
		{address: "/cc", act: asMIDI(midi.Control)},
		{address: "/mute", act: marking((*editor.Editor).Mute)},
		{address: "/solo", act: marking((*editor.Editor).Solo)},
		{address: "/reseed", act: editing(automaton.Reseed)},
		{address: "/step", act: editing(automaton.Step)},
		{address: "/pause", act: func(r *Remote, arguments []osc.Argument) error {
			if isOn(arguments) {
				return r.editor.EditGrid(automaton.Edit{Kind: automaton.Pause})
			}
			return r.editor.EditGrid(automaton.Edit{Kind: automaton.Resume})
		}},
		{address: "/stop", act: onPress(func(r *Remote) error {
			r.audition.Stop()
			return r.editor.Stop()
		})},
		{address: "/start", act: onPress(func(r *Remote) error {
			r.editor.Start()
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

func (r *Remote) oscPreset(arguments []osc.Argument) error {
	if len(arguments) != 1 {
		return errors.New("it takes a preset's name or number")
	}
	name, err := presetOf(arguments[0])
	if err != nil {
		return err
	}
	return r.library.LoadPreset(name)
}

func (r *Remote) oscMorph(arguments []osc.Argument) error {
	if len(arguments) != 2 || arguments[1].Kind == osc.Text || arguments[1].Number < 0 || arguments[1].Number > patch.MaxSeconds {
		return errors.New("it takes a preset's name or number, and seconds")
	}
	name, err := presetOf(arguments[0])
	if err != nil {
		return err
	}
	return r.library.MorphToPreset(name, time.Duration(arguments[1].Number*float64(time.Second)))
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

func (r *Remote) oscPaint(arguments []osc.Argument) error {
	p := r.editor.Patch()
	n, err := wholesOf(arguments, 3, patch.GridWidth.Int(p)-1, patch.GridHeight.Int(p)-1, patch.GridStates.Int(p)-1, chaos.MaxSide)
	if err == nil {
		cell := image.Pt(n[0], n[1])
		err = r.editor.EditGrid(automaton.Edit{Kind: automaton.Paint, From: cell, To: cell, State: uint8(n[2]), Radius: n[3]})
	}
	return err
}

// asMIDI reads a key and a velocity, or a controller and its position.
func asMIDI(kind midi.Kind) func(*Remote, []osc.Argument) error {
	return func(r *Remote, arguments []osc.Argument) error {
		n, err := wholesOf(arguments, 2, midi.MaxData, midi.MaxData)
		if err != nil {
			return err
		}
		m := midi.Message{Kind: kind, Channel: uint8(max(patch.MIDIChannel.Int(r.editor.Patch())-1, 0)), Number: uint8(n[0]), Value: uint8(n[1])}
		if kind == midi.NoteOn { // unlike MIDI's notes these need not come in pairs, so each ends the key's last
			r.ReceiveMIDI(midi.Message{Kind: midi.NoteOff, Channel: m.Channel, Number: m.Number})
		}
		if kind != midi.NoteOn || m.Value > 0 {
			r.ReceiveMIDI(m)
		}
		return nil
	}
}

func marking(mark func(*editor.Editor, int, bool)) func(*Remote, []osc.Argument) error {
	return func(r *Remote, arguments []osc.Argument) error {
		n, err := wholesOf(arguments, 2, r.editor.Patch().Partials()-1, 1)
		if err == nil {
			mark(r.editor, n[0], n[1] == 1)
		}
		return err
	}
}
