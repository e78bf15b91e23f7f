package panel

import (
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

var driverKinds = map[modulation.Form]viewmodel.DriverKind{
	modulation.Listed: viewmodel.List, modulation.Ramp: viewmodel.Ramp, modulation.Computed: viewmodel.Computed,
	modulation.Uniform: viewmodel.Random, modulation.Weighted: viewmodel.Distribution, modulation.LFO: viewmodel.LFO,
	modulation.Logistic: viewmodel.ChaoticMap, modulation.Gingerbread: viewmodel.ChaoticMap,
	modulation.Region: viewmodel.Region, modulation.EachRegion: viewmodel.Region, modulation.Histogram: viewmodel.Region,
	modulation.Controller: viewmodel.Controller, modulation.Input: viewmodel.InputLevel,
}

var driverForms = map[viewmodel.DriverKind]modulation.Form{
	viewmodel.Random: modulation.Uniform, viewmodel.LFO: modulation.LFO, viewmodel.Region: modulation.Region, viewmodel.InputLevel: modulation.Input,
}

// Modulation implements viewmodel.Modulator.
func (pn *Panel) Modulation(key string) viewmodel.Modulation {
	p := pn.editor.Patch()
	param, err := p.Find(key)
	if err != nil || param.Kind != patch.NumberKind {
		return viewmodel.Modulation{}
	}
	d := p.Drivers()[param.Slot().Index]
	m := viewmodel.Modulation{Kind: driverKinds[d.Form], Hertz: d.Hertz, Wave: int(d.Wave), Waves: patch.WaveNames, Index: d.Index}
	switch d.Form {
	case modulation.Ramp:
		m.Seconds = d.Points[len(d.Points)-1].Seconds
	case modulation.EachRegion, modulation.Histogram:
		m.Index = -1
	}
	return m
}

// Modulate implements viewmodel.Modulator.
func (pn *Panel) Modulate(key string, m viewmodel.Modulation, low, high float64) error {
	return pn.set(key, func(param *patch.Param) patch.Setting {
		p, low, high := pn.editor.Patch(), fromWindow(param, low), fromWindow(param, high)
		if m.Kind == viewmodel.Ramp {
			return p.SetRamp(param, m.Seconds, low, high)
		}
		return p.SetDriver(param, modulation.Driver{Form: driverForms[m.Kind], Hertz: m.Hertz, Wave: modulation.Wave(m.Wave), Index: m.Index}, low, high)
	})
}

// SetRange implements viewmodel.Modulator.
func (pn *Panel) SetRange(key string, low, high float64) error {
	p := pn.editor.Patch()
	param, err := p.Find(key)
	if err != nil {
		return err
	}
	moved, err := p.SetBounds(param, fromWindow(param, low), fromWindow(param, high))
	if err != nil {
		return err
	}
	return pn.editor.Edit(moved)
}
