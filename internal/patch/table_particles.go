package patch

import (
	"math"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/partition"
)

// envelopeNames is indexed by granular.Shape.
var envelopeNames = []string{"linear", "hann", "gaussian", "decay"}

const defaultLayer = "particles"

// DefaultLayer sounds in a patch that names no layer.
var DefaultLayer = Particles

// TuningKey holds the frequencies of the states.
var TuningKey = ParticlesFrequencies.Param

// Set apart from the declarations, since these refer back to them.
func init() {
	Particles.check, Particles.blend, Particles.adapt = checkParticles, blendTuning, adaptTuning
	ParticlesFrequencies.curve, ParticlesPan.curve = (*Patch).StateFrequencies, automaticPans
}

// The [particles] table.
var (
	Particles = declareTable(Table{Name: defaultLayer, Role: Layer, Rank: 20, Polyphonic: true, PerTick: true,
		Help: "Miranda's Chaosynth: one particle a tick, one sine a region."})

	ParticlesMapping = choice[partition.Mapping](Param{Key: "particles.mapping", Default: `"mean"`, Choices: []string{"mean", "mode", "probe", "histogram"},
		Help: "A region's partial: its mean, its commonest state or the mean at its centre; or one partial per state."})
	ParticlesFrequencies = declare(Param{Key: "particles.frequencies", Default: "{ from = 110, to = 3520 }", Kind: TextKind, Unit: Hertz,
		Allowed: `a key such as "D minor", { from, to } in Hz or notes with perhaps scale = "minor" or "file.scl", or a list with one per state`,
		Help:    "The frequency of each state."}, decodeTuning)
	ParticlesAmplitudes = number(Param{Key: "particles.amplitudes", Default: "-30", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-72, -6}, Listed: true, PerPartial: true,
		Help: "The level of each region's partial."})
	ParticlesPitch = number(Param{Key: "particles.pitch", Default: "0", Unit: "semitones", Min: -120, Max: 120, Slider: [2]float64{-24, 24},
		Help: "Transposes the whole particle."})
	ParticlesSnap = toggle(Param{Key: "particles.snap", Default: "false",
		Help: "Move each mean to the nearest state's frequency, so that a scale stays a scale."})
	ParticlesLength = number(Param{Key: "particles.length", Default: `"tick"`, Auto: "tick", Unit: Seconds, Min: 0.001, Max: 60, Slider: [2]float64{0.005, 4}, Log: true,
		Help: `How long a particle lasts; "tick" hands over to the next without a gap.`})
	ParticlesEnvelope = choice[granular.Shape](Param{Key: "particles.envelope", Default: `"linear"`, Choices: envelopeNames,
		Help: "The outline of a particle."})
	ParticlesGlide = number(Param{Key: "particles.glide", Default: "0", Unit: "ticks", Max: 2, Slider: [2]float64{0, 1},
		Help: "How long a partial takes to bend from its last frequency to the new one."})
	ParticlesFade = number(Param{Key: "particles.fade", Default: "0.25", Min: 0.01, Max: 1, Advanced: true,
		Help: "The linear envelope's attack and release, as a share of the tick or the given length."})
	ParticlesTranspose = number(Param{Key: "particles.transpose", Default: "0", Unit: "semitones", Min: -120, Max: 120, Slider: [2]float64{-24, 24}, Listed: true, PerPartial: true, Advanced: true,
		Help: "Transposes each region's partial."})
	ParticlesPan = number(Param{Key: "particles.pan", Default: `"grid"`, Auto: "grid", Min: -1, Max: 1, Listed: true, PerPartial: true, Advanced: true,
		Help: `Each region's place, left to right or once around the speakers; "grid" is its place in the grid.`})
	ParticlesProbe = number(Param{Key: "particles.probe", Default: "8", Unit: "cells", Min: 1, Max: 1024, Slider: [2]float64{1, 32}, Whole: true, Advanced: true,
		Help: "The side of the square that the probe mapping reads."})
)

// Partials is the number of partials in a particle.
func (p *Patch) Partials() int {
	if ParticlesMapping.Of(p) == partition.Histogram {
		return GridStates.Int(p)
	}
	return p.Regions()
}

// StateFrequencies returns the frequency of each state in Hz.
func (p *Patch) StateFrequencies() []float64 {
	states := GridStates.Int(p)
	frequencies, err := ParticlesFrequencies.Of(p).Frequencies(states)
	if err != nil { // only in a patch without particles, whose tuning is not checked
		frequencies, _ = ParticlesFrequencies.Of(Default()).Frequencies(states)
	}
	return frequencies
}

// Reading is how the grid's regions become the frequencies of a tick. Its keys are
// in [particles], and hold for whatever follows the grid.
type Reading struct {
	Mapping partition.Mapping
	Probe   Number
	Snap    bool
}

// Reading returns how the patch reads the grid.
func (p *Patch) Reading() Reading {
	return Reading{ParticlesMapping.Of(p), ParticlesProbe, ParticlesSnap.Of(p)}
}

// HistogramKey returns the key by which the partials are states and not regions, or nil if they are regions.
func (p *Patch) HistogramKey() *Param {
	if p.Has(Particles) && ParticlesMapping.Of(p) == partition.Histogram {
		return ParticlesMapping.Param
	}
	return nil
}

// ListsCountedBy returns the keys that hold a list whose length depends on a key.
func (p *Patch) ListsCountedBy(param *Param) (lists []*Param) {
	isStates := param == GridStates.Param
	if isStates && p.Has(Particles) && ParticlesFrequencies.Of(p).List != nil {
		lists = append(lists, TuningKey)
	}
	countsPartials := param == GridCols.Param || param == GridRows.Param
	if histogram := p.HistogramKey(); histogram != nil {
		countsPartials = isStates || param == histogram
	}
	for _, key := range p.PerPartialKeys() {
		if countsPartials {
			lists = append(lists, key.Param)
		}
	}
	return lists
}

// automaticPans returns the place of each partial under the word "grid", and otherwise nil.
func automaticPans(p *Patch) (pans []float64) {
	if ParticlesPan.IsAuto(p) {
		for partial := range p.Partials() {
			pans = append(pans, PartialPan(partial, GridCols.Int(p), GridRows.Int(p), p.Reading().Mapping == partition.Histogram, p.Layout().Surrounds()))
		}
	}
	return pans
}

// PartialPan is the place of a region's partial or, if byState, of a state's.
func PartialPan(partial, cols, rows int, byState, surrounds bool) float64 {
	if !byState {
		return RegionPan(partial, cols, rows, surrounds)
	}
	// States have no place. The golden ratio spreads any run of them evenly.
	_, turn := math.Modf(0.5 + float64(partial)*math.Phi)
	return 2*turn - 1
}

// adaptTuning stretches a list of frequencies that no longer has one for each state.
func adaptTuning(before, changed *Patch) []Setting {
	states := GridStates.Int(changed)
	if _, err := ParticlesFrequencies.Of(changed).Frequencies(states); err == nil {
		return nil
	}
	return []Setting{ParticlesFrequencies.SetNumbers(stretch(before.StateFrequencies(), states))}
}

// blendTuning glides each state's frequency.
func blendTuning(p, from, to *Patch, place float64) {
	if !from.Has(Particles) {
		from = to
	} else if !to.Has(Particles) {
		to = from
	}
	states := GridStates.Int(p)
	if !from.Same(to, TuningKey) || GridStates.Int(from) != states || GridStates.Int(to) != states {
		tuned, goal := stretch(from.StateFrequencies(), states), stretch(to.StateFrequencies(), states)
		for state, hz := range tuned {
			tuned[state] = hz * math.Pow(goal[state]/hz, place)
		}
		p.try(TuningKey, TuningKey.listNode(tuned))
	}
}

func checkParticles(p *Patch) error {
	if _, err := ParticlesFrequencies.Of(p).Frequencies(GridStates.Int(p)); err != nil {
		return p.Blame(ParticlesFrequencies.Param, err)
	}
	unit := "region (grid.cols x grid.rows)"
	if ParticlesMapping.Of(p) == partition.Histogram {
		unit = "state, under the histogram mapping"
	}
	for _, key := range p.PerPartialKeys() {
		if list := key.Of(p).List; len(list) != p.Partials() {
			return p.wrong(key.Param, "the list has %d values; it needs %d, one for each %s", len(list), p.Partials(), unit)
		}
	}
	return nil
}
