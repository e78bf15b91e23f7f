package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/app/devices"
	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/instrument"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/input"
	"github.com/chaosynth/chaosynth/viewer"
)

// recalled is what is left to do about the devices that were chosen in the window before.
type recalled struct {
	midi     string // a port that is yet to be opened
	warnings []string
}

// recallDevices gives the flags that the call left out the values that were
// chosen in the window. It reports whether the buffer is a chosen one.
func (f *playFlags) recallDevices(cmd *cobra.Command) (buffered bool) {
	given := cmd.Flags().Changed
	if f.noWindow {
		return given("buffer")
	}
	chosen, err := devices.Recall(home.OfUser().Path)
	if err != nil {
		f.recalled.warnings = append(f.recalled.warnings, "The devices that you chose are not used: "+err.Error())
	}
	if given("device") {
		chosen.Output = ""
	}
	if given("input") {
		chosen.Input = ""
	}
	chosen, missing := devices.Present(chosen)
	for _, name := range missing {
		f.recalled.warnings = append(f.recalled.warnings, fmt.Sprintf("The device %s is missing; Devices chooses another.", name))
	}
	f.device, f.stage.input = cmp.Or(chosen.Output, f.device), cmp.Or(chosen.Input, f.stage.input)
	if !given("midi") {
		f.recalled.midi = chosen.MIDI
	}
	if !given("buffer") && chosen.Buffer() > 0 {
		f.buffer = chosen.Buffer()
		return true
	}
	return given("buffer")
}

// withDevices gives the window's instrument its menus of devices.
func (f *playFlags) withDevices(view *instrument.View, played *instrument.Instrument, output *device.Output, fed *input.Switch) viewer.Instrument {
	chooser := &devices.Chooser{
		Folder: home.OfUser().Path, InUse: devices.Choices{Output: f.device, Input: f.stage.input, MIDI: f.stage.midi},
		Automatic: f.speakers(played.Editor.Patch(), false), Output: output, Input: fed, Remote: played.Remote,
	}
	if f.buffered {
		chooser.InUse.Milliseconds = int(f.buffer / time.Millisecond)
	}
	if wanted := chooser.InUse; f.recalled.midi != "" {
		wanted.MIDI = f.recalled.midi
		if err := chooser.Use(wanted); err != nil {
			f.recalled.warnings = append(f.recalled.warnings, fmt.Sprintf("The MIDI port that you chose is not used: %v.", err))
		}
	}
	if warnings := f.recalled.warnings; len(warnings) > 0 { // as one, since a failure replaces the one before
		view.Warn(strings.Join(warnings, " "))
	}
	return struct {
		*instrument.View
		*devices.Chooser
	}{view, chooser}
}
