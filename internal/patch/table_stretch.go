package patch

import "github.com/chaosynth/chaosynth/granular"

// SamplingMode is how the stretcher's head moves.
type SamplingMode uint8

// The modes, under Truax's names.
const (
	VariableRate SamplingMode = iota // the head moves at 1/factor
	Continuous                       // the sound streams through a delay line in real time
	FixedSample                      // the head stands at the start
)

// StretchingMethod is how the sound under the head is made.
type StretchingMethod uint8

// The methods.
const (
	GrainMethod  StretchingMethod = iota // Truax's voices of grains
	CleanMethod                          // a phase vocoder that changes the sound as little as it can
	SmoothMethod                         // long windows with random phases
)

// Limits for which the stretcher sets memory aside.
const (
	MaxStretchVoices = 64
	MaxStretchLength = 4 // seconds
	// maxSpectralHarmonics is lower than the voices, since each has a stretcher of its own.
	maxSpectralHarmonics = 16
)

// SoundLayer is the layer that a recording gets in a patch where none reads one.
var SoundLayer = Stretch

// The [stretch] table.
var (
	Stretch = declareTable(Table{Name: "stretch", Role: Layer, Rank: 30, Polyphonic: true, check: checkStretch, listener: stretchListener, selection: stretchSelection,
		Source: StretchSource.Param, Head: StretchHead.Param, freeze: func(*Patch) *Param { return StretchFreeze.Param },
		Help: "A sound made longer by Truax's grains or by its spectrum, at its own pitch or in harmony."})

	StretchSource = source(Param{Key: "stretch.source", Default: `"preset:liquid"`, Change: Rebuild, Choices: []string{"input"},
		Help: "The sound to stretch."})
	StretchMethod = choice[StretchingMethod](Param{Key: "stretch.method", Default: `"grains"`, Change: Rebuild, Choices: []string{"grains", "clean", "smooth"},
		Help: "Truax's chorus of grains, the least changed sound, or a wash for very large factors."})
	StretchMode = choice[SamplingMode](Param{Key: "stretch.mode", Default: `"variable"`, Change: Rebuild, Choices: []string{"variable", "continuous", "fixed"},
		Help: "Move through the sound at 1/factor, stream it through a delay line in real time, or stay at its start."})
	StretchFactor = number(Param{Key: "stretch.factor", Default: "10", Unit: "times", Min: 0.01, Max: 1e12, Slider: [2]float64{0.25, 1000}, Log: true,
		Help: "How much longer the sound becomes."})
	StretchFreeze = toggle(Param{Key: "stretch.freeze", Default: "false",
		Help: "Hold the present moment."})
	StretchPitch = number(Param{Key: "stretch.pitch", Default: "0", Unit: "semitones", Min: -48, Max: 48, Slider: [2]float64{-24, 24}, Listed: true,
		Help: "Transposes each grain, and leaves the length as it is."})
	StretchHarmonics = numbers(Param{Key: "stretch.harmonics", Default: "[4]", Change: Stepped, Min: 0.25, Max: 32,
		Help: "The voices take these in turn: 4 is the sound's own pitch, 2 an octave down, 6 a fifth up."})
	StretchLength = number(Param{Key: "stretch.length", Default: `{ min = "40ms", max = "60ms" }`, Unit: Seconds, Min: 0.002, Max: MaxStretchLength, Slider: [2]float64{0.002, 1}, Log: true,
		Help: "How long a grain lasts."})
	StretchOffset = number(Param{Key: "stretch.offset", Default: `{ min = "-20ms", max = "20ms" }`, Unit: Seconds, Min: -600, Max: 600, Slider: [2]float64{-0.5, 0.5},
		Help: "How far behind the head a grain is taken; in fixed mode, how far past the start."})
	StretchVoices = number(Param{Key: "stretch.voices", Default: "8", Min: 1, Max: MaxStretchVoices, Slider: [2]float64{1, 32}, Whole: true,
		Help: "Streams of grains in each channel."})
	StretchDensity = number(Param{Key: "stretch.density", Default: `"off"`, Auto: "off", Unit: "grains/s", IsRate: true, Min: 0.1, Max: 100_000, Slider: [2]float64{2, 4000}, Log: true,
		Help: "Scatters this many grains a second over all the voices, in place of the delay."})
	StretchGain = number(Param{Key: "stretch.gain", Default: "0", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-36, 12},
		Help: "The level of each grain; at 0 the layer is as loud as its source."})
	StretchPan = number(Param{Key: "stretch.pan", Default: `"even"`, Auto: "even", Min: -1, Max: 1,
		Help: "Pans by density: moves grains, not level, from left to right or once around the speakers."})
	StretchWidth = number(Param{Key: "stretch.width", Default: "1", Max: 1,
		Help: "At 1 each channel has grains of its own; at 0 all share them, which keeps the source's image."})
	StretchPaired = toggle(Param{Key: "stretch.paired", Default: "false", Change: Rebuild, Advanced: true,
		Help: "One synchronised pair of grain streams for each harmonic, in place of the voices."})
	StretchNext = action("stretch.next", "Go to the next segment, or with live input to the present.")

	StretchWindow = number(Param{Key: "stretch.window", Default: `"320ms"`, Change: Rebuild, Unit: Seconds, Min: 0.01, Max: 2, Log: true, Advanced: true,
		Help: "How much of the sound the smooth method blends at once; longer is purer in pitch and more blurred in time."})
	StretchChannels = numbers(Param{Key: "stretch.channels", Default: "[0]", Change: Stepped, Max: granular.MaxChannels, Whole: true, Advanced: true,
		Help: "The output channel of each harmonic in turn, counted from 1; 0 is all of them."})
	StretchFilter = choice[granular.Pass](Param{Key: "stretch.filter", Default: `"off"`, Choices: []string{"off", "lowpass", "bandpass", "highpass"}, Advanced: true,
		Help: "Filters the sound before it is stretched and transposed."})
	StretchCutoff = number(Param{Key: "stretch.cutoff", Default: "1000", Unit: Hertz, Min: 10, Max: 384_000, Slider: [2]float64{40, 16_000}, Log: true, Listed: true, Advanced: true,
		Help: "The filter's frequency, in the source."})
	StretchResonance = number(Param{Key: "stretch.resonance", Default: "0.7", Min: 0.5, Max: 100, Log: true, Advanced: true,
		Help: "The filter's Q; 0.7 does not resonate."})

	StretchDirection = choice[granular.Direction](Param{Key: "stretch.direction", Default: `"forward"`, Choices: []string{"forward", "reverse", "alternate"}, Advanced: true,
		Help: "The way that grains read; alternate turns with each off and on, which modulates them."})
	StretchOff = number(Param{Key: "stretch.off", Default: `"factor"`, Auto: "factor", Unit: Milliseconds, Max: 1e12, Slider: [2]float64{0, 100}, Advanced: true,
		Help: "The time that the head stands in each off:on cycle; if given, the factor is (off+on)/on."})
	StretchOn = number(Param{Key: "stretch.on", Default: "1", Unit: Milliseconds, Min: 0.05, Max: 60_000, Slider: [2]float64{0.5, 1000}, Log: true, Advanced: true,
		Help: "The time that the head moves in each off:on cycle."})
	StretchDelay = number(Param{Key: "stretch.delay", Default: `"0s"`, Unit: Seconds, Max: 10, Slider: [2]float64{0, 0.5}, Advanced: true,
		Help: "The silence after each of a voice's grains."})
	StretchEnvelope = choice[granular.Shape](Param{Key: "stretch.envelope", Default: `"hann"`, Choices: envelopeNames, Advanced: true,
		Help: "The outline of a grain."})
	StretchFade = number(Param{Key: "stretch.fade", Default: "0.5", Min: 0.01, Max: 0.5, Advanced: true,
		Help: "The attack and the release, each as a share of the grain; decay has its own."})
	StretchSpeed = number(Param{Key: "stretch.speed", Default: "1", Unit: "times", Min: 0.125, Max: 8, Slider: [2]float64{0.5, 2}, Log: true, Advanced: true,
		Help: "Changes pitch and time together, as on a tape recorder."})
	StretchDouble = toggle(Param{Key: "stretch.double", Default: "false", Advanced: true,
		Help: "Take the sound in at double speed; with harmonics = [2] that is its own pitch at twice the tempo."})
	StretchFundamental = number(Param{Key: "stretch.fundamental", Default: "4", Change: Stepped, Min: 1, Max: 32, Whole: true, Advanced: true,
		Help: "The harmonic that is the sound's own pitch."})
	StretchInterpolation = choice[granular.Interpolation](Param{Key: "stretch.interpolation", Default: `"sinc"`, Choices: interpolationNames, Advanced: true,
		Help: "How transposed grains read between samples; only sinc is free of aliases."})
	StretchDistance = number(Param{Key: "stretch.distance", Default: "1", Min: 1, Max: 1000, Slider: [2]float64{1, 16}, Log: true, Advanced: true,
		Help: "The depth of a trajectory: 6 dB softer for each doubling."})

	StretchThreshold = number(Param{Key: "stretch.threshold", Default: `"off"`, Auto: "off", Unit: Decibels, Min: -120, Slider: [2]float64{-60, 0}, Advanced: true,
		Help: "Blocks of the sound that peak below this pass in real time."})
	StretchFollow = toggle(Param{Key: "stretch.follow", Default: "false", Advanced: true,
		Help: "Stretch each block in proportion to its peak, and only the loudest by the whole factor."})
	StretchLate = toggle(Param{Key: "stretch.late", Default: "false", Advanced: true,
		Help: "Let threshold and follow go by the block before, which spares attacks."})
	StretchBlock = number(Param{Key: "stretch.block", Default: `"100ms"`, Change: Stepped, Unit: Seconds, Min: 0.005, Max: 2, Log: true, Advanced: true,
		Help: "The time over which threshold and follow find a peak."})

	StretchFreezePeak = number(Param{Key: "stretch.freeze_peak", Default: `"off"`, Auto: "off", Unit: Decibels, Min: -120, Slider: [2]float64{-60, 0}, Advanced: true,
		Help: "Freeze whenever the sound rises past this level."})
	StretchFreezeEvery = number(Param{Key: "stretch.freeze_every", Default: `"off"`, Auto: "off", Unit: Seconds, Min: 0.01, Max: 3600, Slider: [2]float64{0.1, 30}, Log: true, Advanced: true,
		Help: "Freeze after running for this long."})
	StretchFreezeFor = number(Param{Key: "stretch.freeze_for", Default: `"1s"`, Unit: Seconds, Min: 0.01, Max: 3600, Slider: [2]float64{0.1, 30}, Log: true, Listed: true, Advanced: true,
		Help: "How long such a freeze lasts."})
	StretchFeedback = number(Param{Key: "stretch.feedback", Default: "0", Max: 1, Advanced: true,
		Help: "In continuous mode or with live input, how much of the grains goes back into the delay line."})
	StretchDry = number(Param{Key: "stretch.dry", Default: `"off"`, Auto: "off", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-48, 6}, Advanced: true,
		Help: "In continuous mode or with live input, the level of the sound itself, which goes on through a freeze."})
	StretchBuffer = number(Param{Key: "stretch.buffer", Default: `"10s"`, Change: Rebuild, Unit: Seconds, Min: 0.1, Max: 600, Slider: [2]float64{1, 60}, Log: true, Advanced: true,
		Help: "The length of the delay line."})

	StretchLoop = toggle(Param{Key: "stretch.loop", Default: "true", Advanced: true,
		Help: "Go on to the next segment when one ends."})
	StretchStart = number(Param{Key: "stretch.start", Default: `"0s"`, Unit: Seconds, Max: MaxSeconds, Slider: [2]float64{0, 10}, Listed: true, Advanced: true,
		Help: "Where a segment begins; a list plays a sequence and a range random ones."})
	StretchSpan = number(Param{Key: "stretch.span", Default: `"all"`, Auto: "all", Unit: Seconds, Min: 0.01, Max: MaxSeconds, Slider: [2]float64{0.05, 10}, Log: true, Listed: true, Advanced: true,
		Help: "How much of the sound a segment holds."})
	StretchHead = number(Param{Key: "stretch.head", Default: `"start"`, Auto: "start", Change: Stepped, Unit: Seconds, Max: MaxSeconds, Slider: [2]float64{0, 10}, Advanced: true,
		Help: "Puts the head at this time in the file, at first and whenever it changes. Saving a frozen sound sets it."})
	StretchStep = number(Param{Key: "stretch.step", Default: `"0s"`, Unit: Seconds, Min: -3600, Max: 3600, Slider: [2]float64{-1, 1}, Advanced: true,
		Help: "Moves the start after each segment."})
	StretchGrow = number(Param{Key: "stretch.grow", Default: `"0s"`, Unit: Seconds, Min: -3600, Max: 3600, Slider: [2]float64{-1, 1}, Advanced: true,
		Help: "Changes the span after each segment."})
	StretchSeam = number(Param{Key: "stretch.seam", Default: `"0s"`, Change: Stepped, Unit: Seconds, Max: 10, Slider: [2]float64{0, 0.2}, Advanced: true,
		Help: "Fades a segment in and out over this much of the sound; at 0 segments crossfade."})
)

func stretchListener(p *Patch) *Param {
	if StretchSource.Of(p).IsInput() {
		return StretchSource.Param
	}
	return nil
}

func checkStretch(p *Patch) error {
	if count := len(StretchHarmonics.Of(p)); count < 1 || count > MaxStretchVoices {
		return p.wrong(StretchHarmonics.Param, "the list has %d harmonics; it takes 1 to %d", count, MaxStretchVoices)
	}
	if count := len(StretchHarmonics.Of(p)); count > maxSpectralHarmonics && StretchMethod.Of(p) != GrainMethod {
		return p.wrong(StretchHarmonics.Param, "the list has %d harmonics; the clean and smooth methods take up to %d", count, maxSpectralHarmonics)
	}
	if len(StretchChannels.Of(p)) == 0 {
		return p.wrong(StretchChannels.Param, "the list is empty; [0] plays each harmonic in every channel")
	}
	if StretchSource.Of(p).IsInput() && StretchMode.Of(p) == FixedSample {
		return p.wrong(StretchMode.Param, `live input has no fixed start; use "continuous", and stretch.freeze to hold it`)
	}
	return nil
}
