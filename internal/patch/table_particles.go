package patch

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/partition"
)

// envelopeNames is indexed by granular.Shape.
var envelopeNames = []string{"linear", "hann", "gaussian", "decay"}

// The [particles] table.
var (
	Particles = declareTable(Table{Name: "particles", Role: Layer, Rank: 20, check: checkParticles,
		Help: "Miranda's Chaosynth: one particle a tick, one sine a region."})

	ParticlesMapping = choice[partition.Mapping](Param{Key: "particles.mapping", Default: `"mean"`, Choices: []string{"mean", "mode", "probe", "histogram"},
		Help: "A region's partial: its mean, its commonest state or the mean at its centre; or one partial per state."})
	ParticlesFrequencies = declare(Param{Key: "particles.frequencies", Default: "{ from = 110, to = 3520 }", Kind: TextKind, Unit: Hertz,
		Allowed: `{ from, to } in Hz or notes, a list with one per state, or { from, scale = "file.scl" }`,
		Help:    "The frequency of each state."}, decodeTuning)
	ParticlesAmplitudes = number(Param{Key: "particles.amplitudes", Default: "-30", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-72, -6}, Listed: true,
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
	ParticlesTranspose = number(Param{Key: "particles.transpose", Default: "0", Unit: "semitones", Min: -120, Max: 120, Slider: [2]float64{-24, 24}, Listed: true, Advanced: true,
		Help: "Transposes each region's partial."})
	ParticlesPan = number(Param{Key: "particles.pan", Default: `"grid"`, Auto: "grid", Min: -1, Max: 1, Listed: true, Advanced: true,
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

func perPartial() []Number { return []Number{ParticlesAmplitudes, ParticlesTranspose, ParticlesPan} }

func checkParticles(p *Patch) error {
	if _, err := ParticlesFrequencies.Of(p).Frequencies(GridStates.Int(p)); err != nil {
		return p.Blame(ParticlesFrequencies.Param, err)
	}
	unit := "region (grid.cols x grid.rows)"
	if ParticlesMapping.Of(p) == partition.Histogram {
		unit = "state, under the histogram mapping"
	}
	for _, key := range perPartial() {
		if list := key.Of(p).List; list != nil && len(list) != p.Partials() {
			return p.wrong(key.Param, "the list has %d values; it needs %d, one for each %s", len(list), p.Partials(), unit)
		}
	}
	return nil
}
