package instrument

import (
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/app/workbench"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var (
	_ viewmodel.Analyst  = (*Instrument)(nil)
	_ viewmodel.Arranger = (*Instrument)(nil)
	_ workbench.Host     = (*Instrument)(nil)
)

// Source implements workbench.Host.
func (in *Instrument) Source() (patch.Source, bool) {
	for _, reader := range readers(in.Patch()) {
		if kind := reader.source.Kind; kind == patch.FileSource || kind == patch.PresetSource {
			return reader.source, true
		}
	}
	return patch.Source{}, false
}

// Edit implements workbench.Host.
func (in *Instrument) Edit(settings ...patch.Setting) error { return in.edit(settings...) }

// SceneSeconds implements workbench.Host.
func (in *Instrument) SceneSeconds() float64 {
	return float64(max(in.options.Speakers.Heard()-in.state.Load().sceneBegan, 0)) / float64(in.engine.Rate())
}

// Rewind implements viewmodel.Arranger.
func (in *Instrument) Rewind() error {
	in.mu.Lock()
	defer in.mu.Unlock()
	next, err := in.sounding(in.state.Load().document, true)
	if err != nil {
		return err
	}
	in.audition.stop()
	in.StartAgain()
	in.publish(next)
	return nil
}

// startsSceneAgain reports whether the engine makes a new scene layer when one patch follows another.
func startsSceneAgain(before, after *patch.Patch) bool {
	for _, param := range []*patch.Param{patch.Seed.Param, patch.ScenePlay.Param, patch.SceneVoices.Param} {
		if !before.Same(after, param) {
			return true
		}
	}
	return !before.Has(patch.Scene) || !before.SameNamedTables(after)
}
