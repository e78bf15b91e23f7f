package instrument

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// document is a patch and where it came from.
type document struct {
	patch    *patch.Patch
	stored   *patch.Patch // as it was loaded or saved
	name     string
	path     string          // of its TOML file, if it has one
	settings []patch.Setting // that go on top of that file
}

func newDocument(p *patch.Patch, name string) document {
	d := document{patch: p, stored: p, name: name}
	switch {
	case name == "":
		d.name = "untitled"
	case !patch.IsPreset(disk.Files, name):
		d.name = stem(name)
		if isText(name) {
			d.path, _ = filepath.Abs(name) // on failure it is not followed
		}
	}
	return d
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// state is what the player has set. It never changes once it is published.
type state struct {
	document
	revision         int64
	canUndo, canRedo bool
	paused           bool
	sceneBegan       int64 // the frame at which the scene last did
	muted, solo      marks
}

// publish makes next the state. The lock must be held, as by all methods below that do not take it.
func (in *Instrument) publish(next state) {
	next.canUndo, next.canRedo = len(in.history.past) > 0, len(in.history.future) > 0
	next.paused = in.engine.Paused()
	in.state.Store(&next)
}

// sounding makes the engine play a document, from its start if restart, and returns the state to publish.
func (in *Instrument) sounding(d document, restart bool) (state, error) {
	apply := in.engine.Apply
	if restart {
		apply = in.engine.Restart
	}
	if err := apply(d.patch); err != nil {
		return state{}, err
	}
	in.morph = nil
	return in.following(d, restart), nil
}

// following returns the state to publish once the engine has taken a document.
func (in *Instrument) following(d document, restart bool) state {
	next := *in.state.Load()
	wasMarked := next.muted != nil || next.solo != nil
	if restart || d.patch.Partials() != next.patch.Partials() {
		next.muted, next.solo = nil, nil
	}
	if d.path != next.path {
		in.watcher.follow(d.path)
		in.notices.setProblem(patchProblem, "")
	}
	if restart || startsSceneAgain(next.patch, d.patch) {
		next.sceneBegan = in.audio.made.Load()
	}
	next.document, next.revision = d, next.revision+1
	if wasMarked { // a new seed restarts the engine, which forgets them
		in.silence(&next)
	}
	return next
}

// edit applies settings as part of the present gesture.
func (in *Instrument) edit(settings ...patch.Setting) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	before := in.state.Load().document
	changed, err := adapt(before.patch, settings)
	if err != nil {
		return err
	}
	if in.morph != nil {
		return in.morph.pin(settings)
	}
	if changed.Equal(before.patch) {
		return nil
	}
	after := before
	after.patch = changed
	next, err := in.sounding(after, false)
	if err != nil {
		return err
	}
	in.history.remember(before)
	in.publish(next)
	return nil
}

// editAlone applies settings as one step to undo, and gives notice of success.
func (in *Instrument) editAlone(success string, settings ...patch.Setting) error {
	in.EndGesture()
	defer in.EndGesture()
	return in.confirm(in.edit(settings...), success)
}

func adapt(p *patch.Patch, settings []patch.Setting) (*patch.Patch, error) {
	if p.Has(patch.Particles) { // if only implied, another layer would displace it
		settings = slices.Concat([]patch.Setting{{Key: patch.Particles.Name, Value: "true"}}, settings)
	}
	changed, err := p.Adapt(settings...)
	if err != nil {
		return nil, err
	}
	return changed, checkFixed(p, changed)
}

// replace plays another document, as one step to undo.
func (in *Instrument) replace(d document, restart bool) error {
	before := in.state.Load().document
	next, err := in.sounding(d, restart)
	if err != nil {
		return err
	}
	in.history.rememberAlone(before)
	if restart {
		in.StartAgain()
		if in.keyed.Load() && d.patch.Has(patch.Particles) && patch.MIDIDrone.Of(d.patch) == patch.DroneUntilPlayed {
			in.Notify(`The particles wait for a note; midi.drone = "always" lets them sound without`)
		}
	}
	in.publish(next)
	return nil
}

// heldKeys are those that the open sound card depends on.
func heldKeys() []*patch.Param {
	return slices.DeleteFunc(patch.Output.Params(), func(param *patch.Param) bool { return param.Change != patch.Fixed })
}

// held returns the settings that make another patch fit the open sound card.
func (in *Instrument) held() []patch.Setting {
	var settings []patch.Setting
	for _, param := range heldKeys() {
		settings = append(settings, patch.Setting{Key: param.Key, Value: in.Patch().Text(param)})
	}
	return settings
}

// preset loads one to follow the patch that is playing.
func (in *Instrument) preset(name string) (*patch.Patch, error) {
	p, err := patch.LoadPreset(disk.Files, name, in.held()...)
	if err != nil {
		return nil, err
	}
	return p.Keeping(in.Patch()), nil
}

func checkFixed(before, after *patch.Patch) error {
	for _, param := range heldKeys() {
		if !before.Same(after, param) {
			return &patch.Error{Key: param.Key, Problem: "it cannot change while playing; start again with another value"}
		}
	}
	return nil
}
