package patch

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
)

// The range in which a template is stretched, and transposed: 80 semitones is a factor of 101.
const (
	MinTime  = 0.01
	MaxTime  = 100
	MaxPitch = 80
)

// The [scene] table.
var (
	Scene = declareTable(Table{Name: "scene", Role: Layer, Rank: 55, ownsNamed: true, Suspends: true,
		Help: "Misra, Cook and Wang's TAPESTREA: templates, played by the patch's loops, bags, timelines and scripts."})

	ScenePlay = declare(Param{Key: "scene.play", Default: `"auto"`, Change: Rebuild, Kind: TextKind, Allowed: `"auto", a name or a file, or a list of them`,
		Help: `What starts with the patch; "auto" is every loop, bag, timeline and script that no other starts.`}, decodeRoots)
	SceneVoices = number(Param{Key: "scene.voices", Default: "256", Change: Rebuild, Min: 1, Max: 4096, Log: true, Whole: true, Advanced: true,
		Help: "How many templates of each kind can sound at once."})
	SceneIndependent = toggle(Param{Key: "scene.independent", Default: "false", Change: Rebuild, Advanced: true,
		Help: "Give each loop and bag random numbers of its own, so that changing one leaves the rhythm of the others."})
)

// Set apart from the declaration, since these refer back to it.
func init() { Scene.check, Scene.usesLevels = checkScene, sceneFollowsRegions }

// Shaping is the keys that every named table has. They act on each thing that it starts.
type Shaping struct {
	Gain, Pan, Time, Pitch Number
	Pitches                Key[[]float64]
	Duration               Number
}

func declareShaping(family string) Shaping {
	return Shaping{
		Gain: number(Param{Key: family + ".gain", Default: "0", Unit: Decibels, Min: -200, Max: 48, Slider: [2]float64{-48, 12}, Listed: true,
			Help: "Added to the level."}),
		Pan: number(Param{Key: family + ".pan", Default: "0", Min: -1, Max: 1, Listed: true,
			Help: "Added to the place, left to right or once around the speakers."}),
		Time: number(Param{Key: family + ".time", Default: "1", Min: MinTime, Max: MaxTime, Log: true, Listed: true,
			Help: "Multiplies the length and keeps the pitch."}),
		Pitch: number(Param{Key: family + ".pitch", Default: "0", Unit: "semitones", Min: -MaxPitch, Max: MaxPitch, Slider: [2]float64{-24, 24}, Listed: true,
			Help: "Transposes and keeps the length; the range is a factor of 0.01 to 100."}),
		Pitches: numbers(Param{Key: family + ".pitches", Default: "[]", Change: Stepped, Unit: "semitones", Min: -MaxPitch, Max: MaxPitch, Advanced: true,
			Help: "A pitch table: the pitch moves to the nearest entry. A timeline adds the entries to its events in turn."}),
		Duration: number(Param{Key: family + ".duration", Default: `"auto"`, Auto: "auto", Unit: Seconds, Min: 0.001, Max: 30 * MaxSeconds, Slider: [2]float64{0.01, 60}, Log: true, Advanced: true,
			Help: `When it fades out, with all that it started; "auto" is at its own end, if it has one.`}),
	}
}

// In returns a named table's copy of the keys.
func (s Shaping) In(t *Table) Shaping {
	return Shaping{s.Gain.In(t), s.Pan.In(t), s.Time.In(t), s.Pitch.In(t), s.Pitches.In(t), s.Duration.In(t)}
}

// Pacing is the keys that say when a loop or a bag starts something.
type Pacing struct {
	Density, Periodicity Number
	ByGrid               Key[int] // 1 if regions take the clock's place
	Threshold            Number
	Regions, Times       Key[[]float64]
}

func declarePacing(family string) Pacing {
	return Pacing{
		Density: number(Param{Key: family + ".density", Default: "1", Unit: Hertz, IsRate: true, Min: 0.001, Max: 1000, Slider: [2]float64{0.1, 1000}, Log: true, Listed: true,
			Help: "Starts per second."}),
		Periodicity: number(Param{Key: family + ".periodicity", Default: "1", Max: 1,
			Help: "The timing, from Poisson at 0 to even at 1."}),
		ByGrid: choice[int](Param{Key: family + ".trigger", Default: `"clock"`, Choices: []string{"clock", "grid"},
			Help: "What starts things: the density, or each region of the grid as its level rises through the threshold."}),
		Threshold: number(Param{Key: family + ".threshold", Default: "0.6", Max: 1,
			Help: "The level at which a region triggers, from 0 for quiescent to 1 for burned."}),
		Regions: numbers(Param{Key: family + ".regions", Default: "[]", Change: Stepped, Max: 4095, Whole: true, Advanced: true,
			Help: "The regions that trigger; an empty list is all of them."}),
		Times: numbers(Param{Key: family + ".times", Default: "[]", Change: Stepped, Unit: Seconds, Min: 0.001, Max: MaxSeconds, Advanced: true,
			Help: "A time table: each interval moves to the nearest entry."}),
	}
}

// In returns a named table's copy of the keys.
func (s Pacing) In(t *Table) Pacing {
	return Pacing{s.Density.In(t), s.Periodicity.In(t), s.ByGrid.In(t), s.Threshold.In(t), s.Regions.In(t), s.Times.In(t)}
}

// The [template.NAME] tables.
var (
	Templates = &Table{Name: "template.NAME", Role: Named, Help: "A template with settings of its own. It sounds when something starts it."}

	TemplateFile = declare(Param{Key: "template.NAME.file", Default: `""`, Change: Rebuild, Kind: TextKind, Allowed: `a template, a sound file, a patch or "preset:NAME"`,
		Help: "What it plays."}, decodeOptionalSource)
	TemplateShaping = declareShaping("template.NAME")
	TemplateMorph   = declare(Param{Key: "template.NAME.morph", Default: `""`, Change: Rebuild, Kind: TextKind, Advanced: true, Allowed: "a template of sines",
		Help: "A second event, whose spectrum the first crossfades into."}, decodeOptionalSource)
	TemplateBlend = number(Param{Key: "template.NAME.blend", Default: "0.5", Max: 1, Listed: true, Advanced: true,
		Help: "The crossfade, from the file at 0 to the morph at 1."})
	TemplateBackground = toggle(Param{Key: "template.NAME.background", Default: "false", Change: Rebuild, Advanced: true,
		Help: "Learn an endless texture from the sound, whatever its kind."})
	TemplateFollow = declare(Param{Key: "template.NAME.follow", Default: `""`, Change: Rebuild, Kind: TextKind, Advanced: true, Allowed: "a template or a sound file",
		Help: "A sound whose level and colour a background follows from start to end, before it goes on as itself."}, decodeOptionalSource)
	TemplateRandomness = number(Param{Key: "template.NAME.randomness", Default: "0.5", Max: 1, Advanced: true,
		Help: "How unlike two wavelets of a background may be and still change places; 0 copies whole segments."})
	TemplateSimilarity = number(Param{Key: "template.NAME.similarity", Default: "0.25", Max: 1, Advanced: true,
		Help: "How much of what comes before two wavelets must be alike too."})
	TemplateStop = number(Param{Key: "template.NAME.stop", Default: "10", Max: wavelet.MaxLevels, Whole: true, Advanced: true,
		Help: "The level of the wavelet tree from which a background is copied and not learned."})
	TemplateSegment = number(Param{Key: "template.NAME.segment", Default: `"400ms"`, Change: Rebuild, Unit: Seconds, Min: 0.002, Max: 3, Log: true, Advanced: true,
		Help: "How much of a background is learned at once, rounded down to a power of two frames; short is chunky and long is smooth."})
	TemplateLevels = numbers(Param{Key: "template.NAME.levels", Default: "[]", Change: Stepped, Unit: Decibels, Min: -200, Max: 48, Advanced: true,
		Help: "A gain for each wavelet level of a background, from the highest octave down."})
)

// The [loop.NAME] tables.
var (
	Loops = &Table{Name: "loop.NAME", Role: Named, Help: "One template, again and again."}

	LoopTemplate = declare(Param{Key: "loop.NAME.template", Default: `""`, Change: Rebuild, Kind: TextKind, Allowed: allowedPart,
		Help: "What it repeats."}, func(_ *Param, n *node, from origin) (Part, error) { return decodePart(n, from) })
	LoopPacing  = declarePacing("loop.NAME")
	LoopShaping = declareShaping("loop.NAME")
)

// The [bag.NAME] tables.
var (
	Bags = &Table{Name: "bag.NAME", Role: Named, Help: "A loop that draws from several templates."}

	BagTemplates = declare(Param{Key: "bag.NAME.templates", Default: "[]", Change: Rebuild, Kind: TextKind,
		Allowed: `a list of names, files, or tables such as { template = "chirp", likelihood = 3, randomness = 0.5, once = false }`,
		Help:    "What it draws from. Randomness is how many octaves a draw's time and pitch may stray."}, decodeChoices)
	BagPacing  = declarePacing("bag.NAME")
	BagShaping = declareShaping("bag.NAME")
)

// The [timeline.NAME] tables.
var (
	Timelines = &Table{Name: "timeline.NAME", Role: Named, Help: "Templates at fixed times."}

	TimelineEvents = declare(Param{Key: "timeline.NAME.events", Default: "[]", Change: Rebuild, Kind: TextKind,
		Allowed: `a list such as [{ at = "1s", template = "chirp" }], each perhaps with gain, pan, time, pitch and duration`,
		Help:    "What starts when."}, decodeCues)
	TimelineTimes = numbers(Param{Key: "timeline.NAME.times", Default: "[]", Change: Rebuild, Unit: Seconds, Max: 30 * MaxSeconds, Advanced: true,
		Help: "A time table: each event moves to the nearest entry."})
	TimelineRepeat = number(Param{Key: "timeline.NAME.repeat", Default: `"off"`, Auto: "off", Change: Rebuild, Unit: Seconds, Min: 0.01, Max: 30 * MaxSeconds, Slider: [2]float64{0.25, 120}, Log: true,
		Help: "Begins again after this long; later events are left out, and endless ones last for one round."})
	TimelineShaping = declareShaping("timeline.NAME")
)

// The [script.NAME] tables.
var (
	Scripts = &Table{Name: "script.NAME", Role: Named, Help: "A Starlark score that starts templates, sets keys and waits."}

	ScriptFile = declare(Param{Key: "script.NAME.file", Default: `""`, Change: Rebuild, Kind: TextKind, Allowed: "a Starlark file",
		Help: "The score."}, decodeOptionalSource)
	ScriptCode = text(Param{Key: "script.NAME.code", Default: `""`, Change: Rebuild, Advanced: true,
		Help: "The score itself, in place of a file."})
	ScriptFolder = declare(Param{Key: "script.NAME.folder", Default: `""`, Change: Rebuild, Kind: TextKind, Advanced: true, Allowed: "a folder",
		Help: "The folder that the paths in code are relative to, if not the patch's."}, decodeFolder)
	ScriptShaping = declareShaping("script.NAME")
)

// Shaping returns a named table's shaping keys. Every family gives them the same names.
func (t *Table) Shaping() Shaping { return LoopShaping.In(t) }

// Pacing returns the pacing keys of a loop or a bag.
func (t *Table) Pacing() Pacing { return LoopPacing.In(t) }

func (t *Table) isPaced() bool { return t.Family == Loops || t.Family == Bags }

func sceneFollowsRegions(p *Patch) bool {
	return slices.ContainsFunc(p.named, func(t *Table) bool { return t.isPaced() && t.Pacing().ByGrid.Of(p) == 1 })
}
