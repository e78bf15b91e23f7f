package patch

import (
	"fmt"
	"slices"
)

// fixedOutput has the keys that an engine, and so an open sound card, depends on.
func fixedOutput() []*Param {
	return slices.DeleteFunc(Output.Params(), func(param *Param) bool { return param.Change != Fixed })
}

// FixedSettings returns the settings that let another patch follow p in one engine.
func (p *Patch) FixedSettings() (settings []Setting) {
	for _, param := range fixedOutput() {
		settings = append(settings, p.Setting(param))
	}
	return settings
}

// CheckFixed refuses a patch that cannot follow p in one engine.
func (p *Patch) CheckFixed(next *Patch) error {
	for _, param := range fixedOutput() {
		if !p.Same(next, param) {
			return &Error{Key: param.Key, Problem: "it cannot change while playing; start again with another value"}
		}
	}
	return nil
}

// Unheard returns the layers to leave out when there is no live input: those
// that listen to it, provided that another layer still sounds.
func (p *Patch) Unheard() []*Table {
	listeners := slices.DeleteFunc(p.Layers(), func(table *Table) bool { return p.Listener(table) == nil })
	if len(listeners) == len(p.Layers()) {
		return nil
	}
	return listeners
}

// Edited is Adapt for a patch that is playing. The layers that sound go on
// sounding, even one that is only implied, and fixed keys cannot change.
func (p *Patch) Edited(settings ...Setting) (*Patch, error) {
	if p.Has(DefaultLayer) {
		settings = slices.Concat([]Setting{DefaultLayer.SetPresent(true)}, settings)
	}
	changed, err := p.Adapt(settings...)
	if err != nil {
		return nil, err
	}
	return changed, p.CheckFixed(changed)
}

// FindAction returns an action of a table that is in force.
func (p *Patch) FindAction(key string) (*Param, error) {
	param, err := p.Find(key)
	switch {
	case err != nil:
		return nil, err
	case param.Kind != ActionKind:
		return nil, fmt.Errorf("%s is not an action", key)
	case !p.Has(param.Table()):
		return nil, fmt.Errorf("%s needs [%s], which is off", key, param.Table().Name)
	}
	return param, nil
}
