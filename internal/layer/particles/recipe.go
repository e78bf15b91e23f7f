package particles

import (
	"fmt"
	"math"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// A style is a way of playing particles whose keys suit one another. Drawing
// each key on its own gives mostly mush.
type style struct {
	tick     recipe.Span // seconds
	regions  recipe.Span
	envelope string
	length   recipe.Span // ticks; zero hands over without a gap
	glide    recipe.Span // ticks
	fade     float64
	tuned    float64 // the chance of a scale
}

var styles = []style{
	{tick: between(0.025, 0.09), regions: between(6, 30), envelope: "linear", glide: between(0.5, 1), fade: 0.25},               // liquid
	{tick: between(0.08, 0.25), regions: between(3, 6), envelope: "decay", length: between(0.9, 1.8), glide: between(0.7, 1.2)}, // bubbles
	{tick: between(0.18, 0.5), regions: between(3, 6), envelope: "decay", length: between(4, 10), tuned: 0.8},                   // bells
	{tick: between(0.3, 0.7), regions: between(4, 12), envelope: "hann", length: between(3, 6), tuned: 1},                       // pad
	{tick: between(0.007, 0.02), regions: between(3, 16), envelope: "gaussian", length: between(0.8, 2), tuned: 0.2},            // swarm
	{tick: between(0.07, 0.2), regions: between(3, 5), envelope: "linear", fade: 0.08, tuned: 1},                                // steps
	{tick: between(0.05, 0.22), regions: between(3, 9), envelope: "decay", length: between(0.4, 0.9), tuned: 0.5},               // drips
	{tick: between(0.025, 0.07), regions: between(9, 36), envelope: "hann", length: between(4, 8), tuned: 0.8},                  // shimmer
	{tick: between(0.25, 0.7), regions: between(4, 16), envelope: "linear", glide: between(0.6, 1), fade: 0.5, tuned: 0.4},      // tides
}

// A scale is its degrees in cents, the last being its period.
type scale struct{ name, cents string }

var scales = []scale{
	{"major pentatonic", "[200, 400, 700, 900, 1200]"},
	{"minor pentatonic", "[300, 500, 700, 1000, 1200]"},
	{"hirajoshi", "[200, 300, 700, 800, 1200]"},
	{"whole tones", "[200, 400, 600, 800, 1000, 1200]"},
	{"a just major seventh chord", "[386, 702, 1088, 1200]"},
	{"a minor ninth chord", "[200, 300, 700, 1000, 1200]"},
	{"harmonics 8 to 16", "[204, 386, 551, 702, 841, 969, 1088, 1200]"},
	{"fourths and fifths", "[498, 702, 1200]"},
}

const (
	// Notes are MIDI numbers: from C2 to F#8.
	lowestNote, highestRoot, highestNote = 36, 81, 114
	// widestMean is the most cells in a region whose mean still moves.
	widestMean = 48 * 48
)

// Recipe is how explore varies the particles.
var Recipe = &recipe.Recipe{
	Keys: []*patch.Param{
		patch.ParticlesMapping.Param, patch.ParticlesProbe.Param, patch.ParticlesFrequencies.Param, patch.ParticlesSnap.Param,
		patch.ParticlesEnvelope.Param, patch.ParticlesLength.Param, patch.ParticlesFade.Param, patch.ParticlesGlide.Param,
		patch.ParticlesAmplitudes.Param,
	},
	Draw: draw, NearKeys: []patch.Number{patch.ParticlesPitch}, DrawNear: drawNear,
	Level: patch.ParticlesAmplitudes, Describe: describe,
}

func between(low, high float64) recipe.Span { return recipe.Span{Low: low, High: high} }

func drawNear(d *recipe.Draft) {
	// A long line of relatives turns back before it leaves the audible range.
	pitch, step := recipe.Typical(patch.ParticlesPitch, d.Base), recipe.Pick(d, -3.0, -2, -1, 1, 2, 3)
	if math.Abs(pitch+step) > max(12, math.Abs(pitch)) {
		step = -step
	}
	d.Number(patch.ParticlesPitch, pitch+step)
}

func draw(d *recipe.Draft) {
	s := recipe.Pick(d, styles...)
	d.DrawRule()
	regions := drawRegions(d, s)
	drawTuning(d, s)
	overlap := drawShape(d, s)
	// Sines add in power. A kept sound is levelled by measurement afterwards.
	d.Number(patch.ParticlesAmplitudes, -15-10*math.Log10(regions*max(overlap/2, 1)))
}

// drawRegions cuts the grid and chooses how it is read. It returns the number of regions.
func drawRegions(d *recipe.Draft, s style) float64 {
	width, height := patch.GridWidth.Value(d.Base), patch.GridHeight.Value(d.Base)
	wanted := d.Within(s.regions)
	rows := d.Number(patch.GridRows, min(math.Floor(math.Sqrt(wanted)), height))
	cols := d.Number(patch.GridCols, min(max(wanted/rows, 2), width))
	mapping := recipe.Pick(d, "mean", "mean", "mode", "probe", "probe")
	if width*height/(cols*rows) > widestMean {
		mapping = "probe"
	}
	d.Set(patch.ParticlesMapping.SetString(mapping))
	d.Number(patch.ParticlesProbe, d.Within(between(2, 12)))
	return cols * rows
}

func drawTuning(d *recipe.Draft, s style) {
	low := lowestNote + int(d.Uniform()*(highestRoot-lowestNote))
	// A low root reaches at least to A5, so that small speakers play some of the sound.
	high := min(max(low+24+int(d.Uniform()*36), 81), highestNote)
	tuned, degrees := d.Uniform() < s.tuned, recipe.Pick(d, scales...)
	if d.Uniform() < 0.3 { // burned cells are then the low ones
		low, high = high, low
	}
	text := fmt.Sprintf("from = %q, to = %q", noteName(low), noteName(high))
	if tuned {
		text += ", scale = " + degrees.cents
	}
	d.Set(patch.Setting{Key: patch.ParticlesFrequencies.Key, Value: "{ " + text + " }"}) // as a person would write it
	d.Set(patch.ParticlesSnap.SetSwitch(tuned))
}

func noteName(note int) string {
	names := [12]string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}
	return names[note%12] + strconv.Itoa(note/12-1)
}

// drawShape chooses the rhythm and outline of particles. It returns their length in ticks.
func drawShape(d *recipe.Draft, s style) float64 {
	tick := d.Number(patch.GridTick, d.Within(s.tick))
	d.Set(patch.ParticlesEnvelope.SetString(s.envelope))
	d.Number(patch.ParticlesGlide, d.Within(s.glide))
	if s.fade > 0 {
		d.Number(patch.ParticlesFade, s.fade)
	}
	length := d.Within(s.length)
	if length == 0 {
		d.Set(patch.ParticlesLength.SetString(patch.ParticlesLength.Auto))
		return 1
	}
	return d.Number(patch.ParticlesLength, length*tick) / tick
}
