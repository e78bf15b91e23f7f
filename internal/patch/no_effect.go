package patch

import (
	"slices"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
	"github.com/chaosynth/chaosynth/partition"
)

// A dependency is some keys that change nothing while a condition holds.
type dependency struct {
	keys   []*Param
	holds  func(*Patch) bool
	reason string
}

func is[T comparable](key Key[T], value T) func(*Patch) bool {
	return func(p *Patch) bool { return key.Of(p) == value }
}

func isNot[T comparable](key Key[T], value T) func(*Patch) bool {
	return func(p *Patch) bool { return key.Of(p) != value }
}

func cloudReads(p *Patch, kind SourceKind) bool {
	return slices.ContainsFunc(CloudSource.Of(p), func(s Source) bool { return s.Kind == kind })
}

func stretchesFileItself(p *Patch) bool {
	return !StretchSource.Of(p).IsInput() && StretchMode.Of(p) != Continuous
}

// isAlways holds while a number can take only one value.
func isAlways(key Number, value float64) func(*Patch) bool {
	return func(p *Patch) bool {
		low, high := key.Bounds(p)
		return low == value && high == value
	}
}

func bubblesHaveOneSize(p *Patch) bool {
	radius, _ := WaterSmallest.Bounds(p)
	return isAlways(WaterSmallest, radius)(p) && isAlways(WaterLargest, radius)(p)
}

var dependencies = []dependency{
	{[]*Param{Tempo.Param}, func(p *Patch) bool { return !p.UsesTempo() }, "no time is a note value; type 1/16 into Tick or another time"},

	{[]*Param{ParticlesProbe.Param}, isNot(ParticlesMapping, partition.Probe), "the mapping is not probe"},

	{[]*Param{WaterFrequencies.Param}, is(WaterSnap, false), "Snap is off"},
	{[]*Param{WaterSlope.Param, WaterWeight.Param}, bubblesHaveOneSize, "Smallest and Largest are equal"},
	{[]*Param{WaterTurbulence.Param, WaterSplash.Param}, isAlways(WaterFlow, 0), "Flow is 0, so only painting makes bubbles"},
	{[]*Param{WaterHissPitch.Param}, isAlways(WaterHiss, WaterHiss.Min), "the hiss is off"},
	{[]*Param{WaterWidth.Param}, func(p *Patch) bool { return p.Layout().Channels() == 1 }, "the output is mono"},

	{[]*Param{StretchFactor.Param, StretchOff.Param}, isNot(StretchMode, VariableRate), "the mode is not variable"},
	{[]*Param{StretchFactor.Param}, func(p *Patch) bool { return !StretchOff.IsAuto(p) }, "Off and On give the factor"},
	{[]*Param{StretchCutoff.Param, StretchResonance.Param}, is(StretchFilter, granular.Unfiltered), "the filter is off"},
	{[]*Param{StretchWindow.Param}, isNot(StretchMethod, SmoothMethod), "the method is not smooth"},
	{
		[]*Param{
			StretchLength.Param, StretchOffset.Param, StretchVoices.Param, StretchDensity.Param, StretchDelay.Param,
			StretchEnvelope.Param, StretchFade.Param, StretchWidth.Param, StretchPaired.Param,
		},
		isNot(StretchMethod, GrainMethod), "the method is not grains",
	},
	{[]*Param{StretchFeedback.Param, StretchDry.Param, StretchBuffer.Param}, stretchesFileItself, "it needs continuous mode or live input"},
	{
		[]*Param{StretchStart.Param, StretchSpan.Param, StretchHead.Param, StretchStep.Param, StretchGrow.Param, StretchLoop.Param, StretchSeam.Param},
		func(p *Patch) bool { return StretchSource.Of(p).IsInput() }, "live input has no segments",
	},
	{[]*Param{StretchSpan.Param, StretchHead.Param, StretchStep.Param, StretchGrow.Param, StretchLoop.Param}, is(StretchMode, FixedSample), "in fixed mode the head stands still"},
	{
		[]*Param{StretchLate.Param, StretchBlock.Param},
		func(p *Patch) bool { return StretchThreshold.IsAuto(p) && !StretchFollow.Of(p) }, "Threshold and Follow are off",
	},
	{
		[]*Param{StretchFreezeFor.Param},
		func(p *Patch) bool { return StretchFreezePeak.IsAuto(p) && StretchFreezeEvery.IsAuto(p) }, "Freeze peak and Freeze every are off",
	},

	{[]*Param{CloudFrequency.Param}, func(p *Patch) bool { return !cloudReads(p, SineSource) }, "the source is not the sine"},
	{[]*Param{CloudCutoff.Param, CloudResonance.Param}, is(CloudFilter, granular.Unfiltered), "the filter is off"},
	{[]*Param{CloudFreeze.Param}, func(p *Patch) bool { return cloudFreeze(p) == nil }, "only live input can be frozen; to hold one place of a file, click its waveform"},
	{[]*Param{CloudBuffer.Param, CloudDelay.Param, CloudAlign.Param}, func(p *Patch) bool { return !cloudReads(p, InputSource) }, "the source is not the input"},
	{[]*Param{CloudDensity.Param}, func(p *Patch) bool { return cloudFires(p) || CloudTrigger.Of(p) == CrossingsTrigger }, "the trigger decides when grains start"},
	{[]*Param{CloudCells.Param}, isNot(CloudTrigger, FiringTrigger), "the trigger is not firing"},
	{[]*Param{CloudSignal.Param, CloudThreshold.Param}, isNot(CloudTrigger, CrossingsTrigger), "the trigger is not crossings"},
	{[]*Param{CloudPartials.Param, CloudRoot.Param}, is(CloudTrack, false), "Track is off"},
	{[]*Param{CloudPick.Param}, func(p *Patch) bool { return len(CloudSource.Of(p)) == 1 }, "there is only one source"},
	{[]*Param{CloudShape.Param}, func(p *Patch) bool { return len(CloudEnvelope.Of(p)) == 1 }, "there is only one envelope"},

	{[]*Param{ExpanderFactor2.Param, ExpanderBalance.Param, ExpanderShift2.Param}, isNot(ExpanderMode, DualBuffers), "the mode is not dual"},
	{[]*Param{ExpanderFrom.Param, ExpanderTo.Param}, is(ExpanderGranulate, false), "Granulate is off"},
}

// NoEffect says why a key changes nothing in the patch's sound. It is "" if the key may be heard.
func (p *Patch) NoEffect(param *Param) (reason string) {
	for _, d := range dependencies {
		if slices.Contains(d.keys, param) && d.holds(p) && !p.isOperand(param) {
			return d.reason
		}
	}
	if table := param.Table(); table.isPaced() {
		keys := table.Pacing()
		switch byGrid := keys.ByGrid.Of(p) == 1; {
		case p.isOperand(param):
		case byGrid && (param == keys.Density.Param || param == keys.Periodicity.Param || param == keys.Times.Param):
			return "the trigger is the grid"
		case !byGrid && (param == keys.Threshold.Param || param == keys.Regions.Param):
			return "the trigger is the clock"
		}
	}
	return ""
}

// isOperand reports whether another key is computed from this one.
func (p *Patch) isOperand(param *Param) (found bool) {
	p.walkDrivers(func(_ *Param, d *modulation.Driver) {
		found = found || d.Form == modulation.Computed && d.Other.Index == param.slot.Index
	})
	return found
}
