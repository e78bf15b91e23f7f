// Package devices changes the output, the input, the MIDI port and the buffer
// while the instrument plays, and remembers them for the next start.
package devices

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/app/remote"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/input"
	"github.com/chaosynth/chaosynth/internal/host/midiport"
)

// offeredBuffers are in milliseconds.
var offeredBuffers = []int{10, 20, 30, 50, 100, 200, 300}

// Chooser implements viewmodel.DeviceChooser. One goroutine uses it.
type Chooser struct {
	Folder string // in which choices are remembered
	InUse  Choices
	// Automatic is the output's configuration when nothing is chosen.
	Automatic device.Config

	Output *device.Output
	Input  *input.Switch
	Remote *remote.Remote
}

// An option is one line of a menu. Its value is as in Choices.
type option[T comparable] struct {
	value T
	label string
}

// DeviceMenus implements viewmodel.DeviceChooser.
func (c *Chooser) DeviceMenus() []viewmodel.DeviceMenu {
	outputs, inputs := []option[string]{{"", "The system's default"}}, []option[string]{{"", "None"}}
	listed, _ := device.List() // without a sound server, there is only the default
	for _, d := range listed {
		if line := (option[string]{d.Name, cmp.Or(d.Description, d.Name)}); d.Input {
			inputs = append(inputs, line)
		} else {
			outputs = append(outputs, line)
		}
	}
	ports := []option[string]{{"", "None"}}
	for _, path := range midiport.List() {
		ports = append(ports, option[string]{path, midiport.Name(path)})
	}
	buffers := []option[int]{{0, "Automatic"}}
	for _, ms := range slices.Compact(slices.Sorted(slices.Values(append([]int{c.InUse.Milliseconds}, offeredBuffers...)))) {
		if ms > 0 {
			buffers = append(buffers, option[int]{ms, strconv.Itoa(ms) + " ms"})
		}
	}
	return []viewmodel.DeviceMenu{
		menu(c, "Output", outputs, func(c *Choices) *string { return &c.Output }),
		menu(c, "Input", inputs, func(c *Choices) *string { return &c.Input }),
		menu(c, "MIDI port", ports, func(c *Choices) *string { return &c.MIDI }),
		menu(c, "Buffer", buffers, func(c *Choices) *int { return &c.Milliseconds }),
	}
}

// menu offers options for one field of the choices. What is in use is listed even if the system does not list it.
func menu[T comparable](c *Chooser, label string, options []option[T], field func(*Choices) *T) viewmodel.DeviceMenu {
	inUse := *field(&c.InUse)
	m := viewmodel.DeviceMenu{Label: label, Chosen: slices.IndexFunc(options, func(o option[T]) bool { return o.value == inUse })}
	if m.Chosen < 0 {
		m.Chosen, options = len(options), append(options, option[T]{inUse, fmt.Sprint(inUse)})
	}
	for _, o := range options {
		m.Choices = append(m.Choices, o.label)
	}
	m.Choose = func(index int) error {
		change := func(choices *Choices) { *field(choices) = options[index].value }
		wanted := c.InUse
		change(&wanted)
		if err := c.Use(wanted); err != nil {
			return err
		}
		if err := remember(c.Folder, change); err != nil {
			return fmt.Errorf("that is in use, but cannot be remembered: %w", err)
		}
		return nil
	}
	return m
}

// Use changes to the devices that differ from those in use, and stops at one that cannot be opened.
func (c *Chooser) Use(wanted Choices) error {
	config := c.Automatic
	if config.Name = wanted.Output; wanted.Milliseconds > 0 {
		config.Buffer, config.Growth = wanted.Buffer(), 0
	}
	rebuffered := wanted.Milliseconds != c.InUse.Milliseconds
	if rebuffered || wanted.Output != c.InUse.Output {
		if err := c.Output.Switch(config); err != nil {
			return err
		}
		c.InUse.Output, c.InUse.Milliseconds = wanted.Output, wanted.Milliseconds
	}
	// A source's queue is made for the buffer. A file or pipe could not be opened again where it is.
	if wanted.Input != c.InUse.Input || rebuffered && !input.IsStream(wanted.Input) {
		if err := c.useInput(wanted.Input, input.Config{Rate: config.Rate, Buffer: config.Buffer}); err != nil {
			return err
		}
	}
	if wanted.MIDI != c.InUse.MIDI {
		return c.useMIDI(wanted.MIDI)
	}
	return nil
}

func (c *Chooser) useInput(name string, config input.Config) (err error) {
	var opened *input.Input
	if name != "" {
		if opened, err = input.OpenSource(context.Background(), name, config); err != nil {
			return err
		}
	}
	c.Input.Use(opened)
	c.InUse.Input = name
	return nil
}

func (c *Chooser) useMIDI(path string) error {
	if path == "" {
		c.Remote.StopMIDI()
	} else if port, err := midiport.Open(path); err != nil {
		return err
	} else {
		c.Remote.ListenMIDI(port)
	}
	c.InUse.MIDI = path
	return nil
}

// Present returns the choices without an output or input that the sound server lacks, and the names of those.
func Present(choices Choices) (present Choices, missing []string) {
	if choices.Output == "" && choices.Input == "" {
		return choices, nil
	}
	listed, _ := device.List() // without a sound server, all are missing
	check := func(name *string, isInput bool) {
		always := *name == "" || !isInput && (*name == device.System || *name == device.None)
		if !always && !slices.ContainsFunc(listed, func(d device.Info) bool { return d.Name == *name && d.Input == isInput }) {
			missing, *name = append(missing, *name), ""
		}
	}
	check(&choices.Output, false)
	check(&choices.Input, true)
	return choices, missing
}
