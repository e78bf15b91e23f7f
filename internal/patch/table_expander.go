package patch

// BufferMode is what the expander does with its second buffer.
type BufferMode uint8

// The modes.
const (
	SingleBuffer      BufferMode = iota // it rests
	DualBuffers                         // it plays beside the first, at its own factor
	ContinuousBuffers                   // the two take turns
)

// ExpanderGrains is the number of grains that play each buffer.
const ExpanderGrains = 8

// The [expander] table.
var (
	Expander = declareTable(Table{Name: "expander", Role: Layer, Rank: 50, check: checkExpander, listener: expanderListener,
		Source: ExpanderSource.Param, Record: ExpanderStart, Replay: ExpanderReplay, Stop: ExpanderStop, Suspends: true,
		Help: "Keyes's time expander: it records on a trigger, and at once plays that slower or faster at its own pitch."})

	ExpanderStart  = action("expander.start", "Record and play.")
	ExpanderReplay = action("expander.replay", "Play the last recording again.")
	ExpanderStop   = action("expander.stop", "Stop recording and playing.")

	ExpanderSource = source(Param{Key: "expander.source", Default: `"input"`, Change: Rebuild, Choices: []string{"input"},
		Help: "What is recorded; a file is fed in as if it were live."})
	ExpanderRecord = toggle(Param{Key: "expander.record", Default: "true",
		Help: "Start at once, and whenever this is turned on, rather than wait for expander.start."})
	ExpanderBuffer = number(Param{Key: "expander.buffer", Default: `"4s"`, Change: Stepped, Unit: Seconds, Min: 0.25, Max: 300, Slider: [2]float64{0.25, 30}, Log: true,
		Help: "How long the next recording lasts."})
	ExpanderFactor = number(Param{Key: "expander.factor", Default: "10", Min: 0.01, Max: 10_000, Slider: [2]float64{0.1, 100}, Log: true,
		Help: "How many times longer the recording plays; below 1 it is compressed, and ends as the recording does."})
	ExpanderMode = choice[BufferMode](Param{Key: "expander.mode", Default: `"single"`, Choices: []string{"single", "dual", "continuous"},
		Help: "One buffer, two at their own factors, or two that take turns for ever."})
	ExpanderFactor2 = number(Param{Key: "expander.factor2", Default: "0.5", Min: 0.01, Max: 10_000, Slider: [2]float64{0.1, 100}, Log: true,
		Help: "The factor of the second buffer, in dual mode."})
	ExpanderBalance = number(Param{Key: "expander.balance", Default: "0", Min: -1, Max: 1,
		Help: "In dual mode, from the first buffer alone at -1 to the second alone at 1."})
	ExpanderLevel = number(Param{Key: "expander.level", Default: "0", Unit: Decibels, Min: -200, Max: 24, Slider: [2]float64{-48, 12},
		Help: "The level of the grains."})
	ExpanderSize = number(Param{Key: "expander.size", Default: `"200ms"`, Unit: Seconds, Min: 0.002, Max: 5, Slider: [2]float64{0.01, 1.5}, Log: true,
		Help: "How long a grain lasts."})
	ExpanderScatter = number(Param{Key: "expander.scatter", Default: `"auto"`, Auto: "auto", Unit: Seconds, Max: 5, Slider: [2]float64{0, 0.5},
		Help: `The range over which a grain's position is random; "auto" is up to 30 ms, as needed to keep the grains from modulating the sound.`})
	ExpanderFeedback = number(Param{Key: "expander.feedback", Default: "0", Max: 1,
		Help: "How much of the grains is recorded again; it saturates rather than runs away."})
	ExpanderReverse = toggle(Param{Key: "expander.reverse", Default: "false",
		Help: "Each grain reads backward, while the recording still moves forward."})
	ExpanderSpread = number(Param{Key: "expander.spread", Default: "0", Unit: "steps", Min: -64, Max: 64, Slider: [2]float64{-12, 12},
		Help: "Moves half of each row of grains up and the other half down."})
	ExpanderTranspose = number(Param{Key: "expander.transpose", Default: "0", Unit: "steps", Min: -64, Max: 64, Slider: [2]float64{-24, 24}, Listed: true,
		Help: "Transposes each grain; a list has up to 16 values, the first 8 for the first buffer."})

	ExpanderStep = number(Param{Key: "expander.step", Default: "100", Unit: "cents", Max: 1200, Slider: [2]float64{1, 100}, Advanced: true,
		Help: "The size of a step of transposition."})
	ExpanderShift = number(Param{Key: "expander.shift", Default: "0", Unit: "steps", Min: -64, Max: 64, Slider: [2]float64{-24, 24}, Advanced: true,
		Help: "Transposes the first buffer's whole row of grains."})
	ExpanderShift2 = number(Param{Key: "expander.shift2", Default: "0", Unit: "steps", Min: -64, Max: 64, Slider: [2]float64{-24, 24}, Advanced: true,
		Help: "Transposes the second buffer's row, in dual mode."})
	ExpanderDetune = number(Param{Key: "expander.detune", Default: "0", Unit: "cents", Max: 4800, Slider: [2]float64{0, 200}, Advanced: true,
		Help: "How far a grain's pitch may stray at random, up or down."})
	ExpanderHarmonize = number(Param{Key: "expander.harmonize", Default: "0", Max: 1, Advanced: true,
		Help: "The chance that a grain moves by one of the intervals of expander.chord."})
	ExpanderChord = numbers(Param{Key: "expander.chord", Default: "[-12, -5, 7, 12]", Unit: "semitones", Min: -48, Max: 48, Advanced: true,
		Help: "The intervals that expander.harmonize chooses from."})
	ExpanderOverlap = number(Param{Key: "expander.overlap", Default: `"1ms"`, Unit: Seconds, Max: 1, Slider: [2]float64{0, 0.1}, Advanced: true,
		Help: `How far each grain reads behind the one before it; up to 1 ms, it shrinks with an "auto" scatter, so that grains do not cancel.`})
	ExpanderVary = number(Param{Key: "expander.vary", Default: "0", Max: 0.9, Advanced: true,
		Help: "The share by which a grain's size is random, longer or shorter."})
	ExpanderPhase = number(Param{Key: "expander.phase", Default: "1", Max: 1, Advanced: true,
		Help: "At 1 the grains begin evenly in turn; at 0 they begin together, and pulse."})
	ExpanderGranulate = toggle(Param{Key: "expander.granulate", Default: "false", Advanced: true,
		Help: "Play from expander.from to expander.to over and over, without an end."})
	ExpanderFrom = number(Param{Key: "expander.from", Default: "0", Max: 1, Advanced: true,
		Help: "The start point of expander.granulate, as a fraction of the buffer."})
	ExpanderTo = number(Param{Key: "expander.to", Default: "1", Max: 1, Advanced: true,
		Help: "Its end point."})
	ExpanderDry = number(Param{Key: "expander.dry", Default: "0", Max: 1, Advanced: true,
		Help: "How much of the source is heard as it is, from every speaker."})
	ExpanderCues = numbers(Param{Key: "expander.cues", Default: "[]", Unit: Seconds, Max: MaxSeconds, Advanced: true,
		Help: "Times at which to start, as if a pedal were pressed."})
	ExpanderFile  = bufferFile("expander.file", "A sound that the first buffer holds in place of a recording.")
	ExpanderFile2 = bufferFile("expander.file2", "The same for the second buffer.")
)

// bufferFile declares a key whose value is nil unless it names a sound.
func bufferFile(key, help string) Key[*Source] {
	row := Param{Key: key, Help: help, Default: `""`, Change: Rebuild, Kind: TextKind, Advanced: true}
	row.Allowed = row.allowedSource() + `, or "" for none`
	return declare(row, func(param *Param, n *node, from origin) (*Source, error) {
		if n.kind == stringNode && n.text == "" {
			return nil, nil
		}
		source, err := decodeSource(param, n, from)
		return &source, err
	})
}

// expanderListener is nil if every buffer in use holds a file.
func expanderListener(p *Patch) *Param {
	secondRecords := ExpanderFile2.Of(p) == nil && ExpanderMode.Of(p) != SingleBuffer
	if ExpanderSource.Of(p).IsInput() && (ExpanderFile.Of(p) == nil || secondRecords) {
		return ExpanderSource.Param
	}
	return nil
}

func checkExpander(p *Patch) error {
	if list := ExpanderTranspose.Of(p).List; len(list) > 2*ExpanderGrains {
		return p.wrong(ExpanderTranspose.Param, "the list has %d values, and there are %d grains", len(list), 2*ExpanderGrains)
	}
	if ExpanderFile2.Of(p) != nil && ExpanderMode.Of(p) == SingleBuffer {
		return p.wrong(ExpanderFile2.Param, `the second buffer rests in single mode; set expander.mode to "dual" or "continuous"`)
	}
	return nil
}
