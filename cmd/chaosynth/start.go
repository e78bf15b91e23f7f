package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/app/home"
	"github.com/chaosynth/chaosynth/internal/app/instrument"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// firstPreset is what the window opens on when it has no state to come back to.
const firstPreset = "spring"

// start is what the window comes back to.
type start struct {
	state   *home.State // or nil
	trouble error       // why that is not the latest, or nil
}

// comesBack reports whether the call asks for a window, and for no particular sound.
func (f *playFlags) comesBack(cmd *cobra.Command) bool {
	changesSound := func(s patch.Setting) bool { return s.Key != patch.Duration.Key || s.Origin == "--set" }
	return !cmd.HasParent() && !f.noWindow && !slices.ContainsFunc(f.changes.settings, changesSound)
}

// load returns the patch to begin with, and the preset or file that it came from.
func (f *playFlags) load(cmd *cobra.Command, name string) (p *patch.Patch, from string, err error) {
	if f.comesBack(cmd) {
		f.start.state, f.start.trouble = home.OfUser().Latest(func(s *home.State) (err error) {
			if p, err = s.Load(f.changes.settings...); err != nil || f.stage.input != "" {
				return err
			}
			for _, table := range p.Unheard() {
				if p, err = p.With(table.SetPresent(false)); err != nil {
					return err
				}
			}
			return nil
		})
		if f.start.state != nil {
			return p, "", nil
		}
		if patch.IsPreset(disk.Files, firstPreset) { // a file of that name would be taken for it
			name = firstPreset
		}
	}
	p, err = f.stage.load(name, &f.changes, func(notice string) { f.running.tell(cmd, notice) })
	return p, name, err
}

// newInstrument falls back on the default patch if a state cannot be played, as when its sound no longer reads.
func (f *playFlags) newInstrument(p *patch.Patch, options instrument.Options) (*instrument.Instrument, error) {
	played, err := instrument.New(p, options)
	if err == nil || f.start.state == nil {
		return played, err
	}
	f.start = start{trouble: err}
	if p, err = patch.Load(disk.Files, "", p.FixedSettings()...); err != nil {
		return nil, err
	}
	return instrument.New(p, options)
}

// resume puts back the rest of the state, and has it kept from now on.
func (s start) resume(view *instrument.View) {
	if err := cmp.Or(view.Keep(s.state), s.trouble); err != nil {
		view.Warn("The window could not come back as it was, and its state is left untouched: " + err.Error())
	}
}
