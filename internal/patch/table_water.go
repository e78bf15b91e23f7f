package patch

import (
	"slices"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/internal/patch/tuning"
)

// The [water] table.
var (
	Water = declareTable(Table{Name: "water", Role: Layer, Rank: 25, Polyphonic: true, usesFiringCells: true, check: checkWater,
		Help: "Water: cells that fire release ringing bubbles where they lie, with the impacts of drops and the hiss of flow."})

	WaterFlow = number(Param{Key: "water.flow", Default: "600", Unit: Hertz, Max: 100_000, Slider: [2]float64{1, 20_000}, Log: true,
		Help: "Bubbles per second while a tenth of the cells fire."})
	WaterSmallest = number(Param{Key: "water.smallest", Default: "0.3", Unit: "mm", Min: 0.1, Max: 150, Slider: [2]float64{0.15, 10}, Log: true,
		Help: "The radius of the smallest bubble; one of 1 mm rings at 3260 Hz."})
	WaterLargest = number(Param{Key: "water.largest", Default: "7", Unit: "mm", Min: 0.1, Max: 150, Slider: [2]float64{0.5, 40}, Log: true,
		Help: "The radius of the largest bubble."})
	WaterDepth = number(Param{Key: "water.depth", Default: "3", Max: 20, Slider: [2]float64{0, 12},
		Help: "At 0 all bubbles are at the surface; the deeper the water, the more of them are faint."})
	WaterRise = number(Param{Key: "water.rise", Default: "0.04", Min: -0.1, Max: 1, Slider: [2]float64{0, 0.3},
		Help: "How much a bubble's pitch rises, as a share of itself, while its amplitude falls by 8.7 dB."})
	WaterDamping = number(Param{Key: "water.damping", Default: "1.5", Unit: "times", Min: 0.02, Max: 50, Slider: [2]float64{0.05, 20}, Log: true,
		Help: "How much sooner a bubble dies away than in clean, still water."})
	WaterSplash = number(Param{Key: "water.splash", Default: "0.2", Max: 1,
		Help: "The share of bubbles that a drop's impact comes before."})
	WaterTurbulence = number(Param{Key: "water.turbulence", Default: "0.4", Max: 1,
		Help: "From single bubbles at 0 to bursts of 30, of about one size, at 1."})
	WaterHiss = number(Param{Key: "water.hiss", Default: "-12", Unit: Decibels, Min: -200, Max: 12, Slider: [2]float64{-40, 12},
		Help: "The noise of the flow, beside the level of the bubbles, which it follows."})
	WaterLevel = number(Param{Key: "water.level", Default: "-14", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-48, 0},
		Help: "The peak of the loudest bubble."})
	WaterPitch = number(Param{Key: "water.pitch", Default: "0", Unit: "semitones", Min: -60, Max: 60, Slider: [2]float64{-24, 24},
		Help: "Transposes the bubbles, as if all were smaller or larger."})
	WaterSnap = toggle(Param{Key: "water.snap", Default: "false",
		Help: "Move each bubble to the nearest pitch of water.frequencies; with little damping and no rise, the water sings."})

	WaterFrequencies = declare(Param{Key: "water.frequencies", Default: `"particles"`, Change: Rebuild, Kind: TextKind, Unit: Hertz, Advanced: true,
		Choices: []string{"particles"}, Allowed: `"particles", or what particles.frequencies takes`,
		Help: `The pitches that water.snap keeps to, in any octave; "particles" is the patch's own tuning.`}, decodeOwnTuning)
	WaterSlope = number(Param{Key: "water.slope", Default: "1.8", Min: -2, Max: 6, Slider: [2]float64{0, 4}, Advanced: true,
		Help: "How much commoner small bubbles are: the odds of a radius fall with this power of it."})
	WaterWeight = number(Param{Key: "water.weight", Default: "0.5", Min: -1, Max: 3, Slider: [2]float64{-0.5, 1.5}, Advanced: true,
		Help: "How much louder large bubbles are: the amplitude grows with this power of the radius."})
	WaterGulp = number(Param{Key: "water.gulp", Default: "1", Unit: "octaves", Max: 4, Advanced: true,
		Help: "How much lower a cell in a large front rings than one that fires alone."})
	WaterHissPitch = number(Param{Key: "water.hiss_pitch", Default: "2500", Unit: Hertz, Min: 20, Max: 20_000, Slider: [2]float64{100, 12_000}, Log: true, Advanced: true,
		Help: "Where the hiss is strongest; it falls by 6 dB an octave to each side."})
	WaterWidth = number(Param{Key: "water.width", Default: "1", Max: 1, Advanced: true,
		Help: "From all bubbles in front at 0 to the whole grid spread over the speakers at 1."})
)

// decodeOwnTuning returns nil for the word that leaves the tuning to the patch.
func decodeOwnTuning(param *Param, n *node, from origin) (*tuning.Tuning, error) {
	if n.kind == stringNode && slices.Contains(param.Choices, n.text) {
		return nil, nil
	}
	own, err := decodeTuning(param, n, from)
	return &own, err
}

// WaterPitches returns the water's own pitches in Hz, rising, or nil if it keeps to the patch's.
func (p *Patch) WaterPitches() ([]float64, error) {
	own := WaterFrequencies.Of(p)
	if own == nil {
		return nil, nil
	}
	count := chaos.MaxStates // enough to meet every degree between From and To
	switch {
	case own.List != nil:
		count = len(own.List)
	case own.To == 0:
		count = len(own.Scale) + 1
	}
	pitches, err := own.Frequencies(count)
	slices.Sort(pitches)
	return slices.Compact(pitches), err
}

func checkWater(p *Patch) error {
	if _, err := p.WaterPitches(); err != nil {
		return p.Blame(WaterFrequencies.Param, err)
	}
	return nil
}
