package patch

import (
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/salience"
)

// Trigger is what starts a cloud's grains.
type Trigger uint8

// The triggers.
const (
	ClockTrigger     Trigger = iota // one stream
	RegionsTrigger                  // one stream for each region
	FiringTrigger                   // cells that burn
	CrossingsTrigger                // a signal that rises through zero
)

// interpolationNames is indexed by granular.Interpolation.
var interpolationNames = []string{"cubic", "linear", "sinc"}

// The [cloud] table.
var (
	Cloud = declareTable(Table{Name: "cloud", Role: Layer, Rank: 40, Polyphonic: true, check: checkCloud, usesFiring: cloudFires, listener: cloudListener,
		Source: CloudSource.Param, freeze: cloudFreeze, selection: cloudSelection,
		Help: "Bascou and Pottier's GMU: grains whose every value is drawn as they start."})

	CloudSource = sources(Param{Key: "cloud.source", Default: `"sine"`, Change: Rebuild, Choices: []string{"sine", "input"},
		Help: "What the grains read."})
	CloudDensity = number(Param{Key: "cloud.density", Default: "30", Unit: Hertz, IsRate: true, Max: 384_000, Slider: [2]float64{0.5, 10_000}, Log: true,
		Help: "Grains per second, up to half of output.rate."})
	CloudJitter = number(Param{Key: "cloud.jitter", Default: "1", Max: 1,
		Help: "The timing, from periodic at 0 to Poisson at 1."})
	CloudLength = number(Param{Key: "cloud.length", Default: `"250ms"`, Unit: Seconds, Min: -60, Max: 60, Slider: [2]float64{0.001, 8}, Log: true,
		Help: "How long a grain lasts; a negative length reverses its envelope."})
	CloudPosition = number(Param{Key: "cloud.position", Default: "{ min = 0, max = 1 }", Max: 1,
		Help: "Where a grain begins, as a fraction of the source; the phase of the sine; for the input, 1 is now."})
	CloudSpeed = number(Param{Key: "cloud.speed", Default: "1", Min: -64, Max: 64, Slider: [2]float64{-4, 4},
		Help: "How fast a grain reads: 2 is an octave up, and a negative speed reads backward."})
	CloudPitch = number(Param{Key: "cloud.pitch", Default: "0", Unit: "semitones", Min: -120, Max: 120, Slider: [2]float64{-24, 24}, Listed: true,
		Help: "Transposes a grain, on top of its speed."})
	CloudFrequency = number(Param{Key: "cloud.frequency", Unit: Hertz, Min: 0.01, Max: 384_000, Slider: [2]float64{20, 16_000}, Log: true, Listed: true,
		Default: `{ min = 110, max = 1320, steps = true, weights = [3, 4, 4, 3, 2, 2, 0, 1, 1, 1, 0, 1] }`,
		Help:    "The frequency of the sine source at speed 1."})
	CloudLevel = number(Param{Key: "cloud.level", Default: `"auto"`, Auto: "auto", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-60, 6}, Listed: true,
		Help: `The level of a grain; "auto" is -6, or -15 for the sine, or 0 under cloud.track.`})
	CloudPan = number(Param{Key: "cloud.pan", Default: "{ min = -1, max = 1 }", Auto: "grid", Min: -1, Max: 1, Listed: true,
		Help: `A grain's place, left to right or once around the speakers; "grid" is its region's place in the grid.`})
	CloudEnvelope = declare(Param{Key: "cloud.envelope", Default: `"hann"`, Change: Rebuild, Kind: TextKind,
		Allowed: "linear, hann, gaussian, decay, breakpoints as in [[0, 0], [0.1, 1], [1, 0]], a sound file, or a list of them",
		Help:    "The outline of a grain."}, decodeEnvelopes)
	CloudTrigger = choice[Trigger](Param{Key: "cloud.trigger", Default: `"clock"`, Choices: []string{"clock", "regions", "firing", "crossings"},
		Help: "What starts grains: one stream, a stream for each region, cells that fire, or the zero crossings of cloud.signal."})
	CloudFilter = choice[granular.Pass](Param{Key: "cloud.filter", Default: `"off"`, Choices: []string{"off", "lowpass", "bandpass", "highpass"},
		Help: "A resonant filter on each grain."})
	CloudCutoff = number(Param{Key: "cloud.cutoff", Default: "1000", Unit: Hertz, Min: 10, Max: 384_000, Slider: [2]float64{40, 16_000}, Log: true, Listed: true,
		Help: "The filter's frequency."})
	CloudResonance = number(Param{Key: "cloud.resonance", Default: "2", Min: 0.5, Max: 100, Log: true,
		Help: "The filter's Q; 0.7 does not resonate."})
	CloudFreeze = toggle(Param{Key: "cloud.freeze", Default: "false",
		Help: "Stop recording the input and go on playing what is there; set from the start, it lets the buffer fill first."})

	CloudAngle = number(Param{Key: "cloud.angle", Default: `"pan"`, Auto: "pan", Unit: "degrees", Min: -3600, Max: 3600, Slider: [2]float64{-180, 180}, Listed: true, Advanced: true,
		Help: `A grain's direction, clockwise from the front; "pan" leaves it to cloud.pan.`})
	CloudDistance = number(Param{Key: "cloud.distance", Default: "1", Max: 1000, Slider: [2]float64{0, 8}, Advanced: true,
		Help: "1 is the speakers' circle; a nearer grain spreads over all of them, and a farther one loses 6 dB per doubling."})
	CloudPick = number(Param{Key: "cloud.pick", Default: `"random"`, Auto: "random", Max: 65_535, Slider: [2]float64{0, 15}, Whole: true, Listed: true, Advanced: true,
		Help: "Which of the sources a grain reads, counted from 0 and around."})
	CloudShape = number(Param{Key: "cloud.shape", Default: `"random"`, Auto: "random", Max: 65_535, Slider: [2]float64{0, 15}, Whole: true, Listed: true, Advanced: true,
		Help: "Which of the envelopes a grain takes, counted from 0 and around."})
	CloudInterpolation = choice[granular.Interpolation](Param{Key: "cloud.interpolation", Default: `"cubic"`, Choices: interpolationNames, Advanced: true,
		Help: "How a grain reads between frames; sinc is free of aliases, and the slowest."})
	CloudLoop = toggle(Param{Key: "cloud.loop", Default: "false", Advanced: true,
		Help: "Join a source's end to its start, rather than move a grain so that it fits."})
	CloudMono = toggle(Param{Key: "cloud.mono", Default: "true", Change: Rebuild, Advanced: true,
		Help: "Mix a file's channels, so that a grain is one point in space; false keeps them apart, and pan is a balance."})
	CloudNormalize = toggle(Param{Key: "cloud.normalize", Default: "true", Advanced: true,
		Help: "Turn grains down as more of them overlap, so that the cloud keeps its loudness."})
	CloudCells = number(Param{Key: "cloud.cells", Default: "100", Unit: "cells", Min: 1, Max: 1e9, Slider: [2]float64{1, 10_000}, Log: true, Advanced: true,
		Help: "Under the firing trigger, how many cells must fire in a region for one grain."})
	CloudSignal = source(Param{Key: "cloud.signal", Default: `"input"`, Change: Rebuild, Choices: []string{"input"}, Advanced: true,
		Help: "Under the crossings trigger, the sound whose every rise through zero starts a grain; a file repeats."})
	CloudThreshold = number(Param{Key: "cloud.threshold", Default: "-60", Unit: Decibels, Min: -200, Slider: [2]float64{-90, 0}, Advanced: true,
		Help: "How far below zero the signal must swing for its next crossing to count."})
	CloudBuffer = number(Param{Key: "cloud.buffer", Default: `"4s"`, Change: Rebuild, Unit: Seconds, Min: 0.05, Max: 120, Slider: [2]float64{0.25, 30}, Log: true, Advanced: true,
		Help: "How much of the input is kept."})
	CloudDelay = number(Param{Key: "cloud.delay", Default: `"0s"`, Unit: Seconds, Max: 120, Slider: [2]float64{0, 4}, Advanced: true,
		Help: "How far behind its position a grain reads the input."})
	CloudAlign = toggle(Param{Key: "cloud.align", Default: "false", Advanced: true,
		Help: "Move each grain of the input back by up to 15 ms, to be in phase with the one before; a transposition is then in tune."})
	CloudTrack = toggle(Param{Key: "cloud.track", Default: "false", Change: Rebuild, Advanced: true,
		Help: "Give each grain the pitch and the level of one of the live input's partials."})
	CloudPartials = number(Param{Key: "cloud.partials", Default: "12", Min: 1, Max: salience.MaxPartials, Whole: true, Advanced: true,
		Help: "Under cloud.track, how many of the most salient partials the grains draw from."})
	CloudRoot = number(Param{Key: "cloud.root", Default: "440", Unit: Hertz, Min: 10, Max: 20_000, Slider: [2]float64{55, 3520}, Log: true, Advanced: true,
		Help: "Under cloud.track, the pitch of a sampled source, from which it is transposed to each partial."})
	CloudGrains = declare(Param{Key: "cloud.grains", Default: "[]", Change: Stepped, Kind: TextKind, Advanced: true,
		Allowed: `a list such as [{ at = "1s", speed = 2, level = -3 }], where at is the onset and the rest are a grain's keys`,
		Help:    "Single grains to insert; they draw what they leave out as the others do."}, decodeListedGrains)
	CloudStrike = action("cloud.strike", "Start one grain now.")
)

// grainKeys are the numbers that a listed grain may give.
var grainKeys = []Number{
	CloudLength, CloudPosition, CloudSpeed, CloudPitch, CloudFrequency, CloudLevel, CloudPan, CloudAngle,
	CloudDistance, CloudCutoff, CloudResonance, CloudPick, CloudShape, CloudDelay,
}

func cloudFires(p *Patch) bool { return CloudTrigger.Of(p) == FiringTrigger }

// cloudFreeze is nil for a file, which stands still anyway.
func cloudFreeze(p *Patch) *Param {
	if CloudTrack.Of(p) || slices.ContainsFunc(CloudSource.Of(p), Source.IsInput) {
		return CloudFreeze.Param
	}
	return nil
}

func cloudListener(p *Patch) *Param {
	switch {
	case slices.ContainsFunc(CloudSource.Of(p), Source.IsInput):
		return CloudSource.Param
	case CloudTrigger.Of(p) == CrossingsTrigger && CloudSignal.Of(p).IsInput():
		return CloudSignal.Param
	case CloudTrack.Of(p):
		return CloudTrack.Param
	}
	return nil
}

func checkCloud(p *Patch) error {
	_, delay := CloudDelay.Of(p).Bounds()
	if delay <= CloudDelay.Max && delay > CloudBuffer.Value(p) && slices.ContainsFunc(CloudSource.Of(p), Source.IsInput) {
		return p.wrong(CloudDelay.Param, "%s reaches past what is kept of the input; raise cloud.buffer, which is %s", CloudDelay.spell(delay), p.Text(CloudBuffer.Param))
	}
	return nil
}
