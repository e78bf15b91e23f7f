package explore

import (
	"fmt"
	"math"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// A gesture is a way of playing particles whose keys suit one another. Drawing
// each key on its own gives mostly mush.
type gesture struct {
	tick     span // seconds
	regions  span
	envelope string
	length   span // ticks; zero hands over without a gap
	glide    span // ticks
	fade     float64
	tuned    float64 // the chance of a scale
}

var gestures = []gesture{
	{tick: span{0.025, 0.09}, regions: span{6, 30}, envelope: "linear", glide: span{0.5, 1}, fade: 0.25},            // liquid
	{tick: span{0.08, 0.25}, regions: span{3, 6}, envelope: "decay", length: span{0.9, 1.8}, glide: span{0.7, 1.2}}, // bubbles
	{tick: span{0.18, 0.5}, regions: span{3, 6}, envelope: "decay", length: span{4, 10}, tuned: 0.8},                // bells
	{tick: span{0.3, 0.7}, regions: span{4, 12}, envelope: "hann", length: span{3, 6}, tuned: 1},                    // pad
	{tick: span{0.007, 0.02}, regions: span{3, 16}, envelope: "gaussian", length: span{0.8, 2}, tuned: 0.2},         // swarm
	{tick: span{0.07, 0.2}, regions: span{3, 5}, envelope: "linear", fade: 0.08, tuned: 1},                          // steps
	{tick: span{0.05, 0.22}, regions: span{3, 9}, envelope: "decay", length: span{0.4, 0.9}, tuned: 0.5},            // drips
	{tick: span{0.025, 0.07}, regions: span{9, 36}, envelope: "hann", length: span{4, 8}, tuned: 0.8},               // shimmer
	{tick: span{0.25, 0.7}, regions: span{4, 16}, envelope: "linear", glide: span{0.6, 1}, fade: 0.5, tuned: 0.4},   // tides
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

// drawCandidate chooses the varied keys of base from a stream.
func drawCandidate(base *patch.Patch, varied []string, stream modulation.Stream) *draft {
	d := &draft{base: base, varied: varied, stream: stream}
	style := pick(d, gestures...)
	d.law()
	regions := d.regions(style)
	d.tuning(style)
	overlap := d.shape(style)
	// Sines add in power. A kept sound is levelled by measurement afterwards.
	d.number(patch.ParticlesAmplitudes, -15-10*math.Log10(regions*max(overlap/2, 1)))
	d.others()
	return d
}

func (d *draft) law() {
	d.set(patch.GridRule.Param, pick(d, patch.GridRule.Choices...))
	states := d.number(patch.GridStates, d.within(span{8, 200}))
	d.number(patch.GridR1, d.within(span{0.8, 8}))
	d.number(patch.GridR2, d.within(span{0.8, 8}))
	d.number(patch.GridK, max(states*d.within(span{0.03, 0.45}), 1))
	// Waves take a while to grow out of noise, and at a slow tick that would be the whole sound.
	warmup := d.within(span{60, 160})
	if cellsOf(d.base) > largeGrid {
		warmup = 0
	}
	d.number(patch.GridWarmup, warmup)
}

// regions cuts the grid and chooses how it is read. It returns the number of regions.
func (d *draft) regions(style gesture) float64 {
	width, height := patch.GridWidth.Value(d.base), patch.GridHeight.Value(d.base)
	wanted := d.within(style.regions)
	rows := d.number(patch.GridRows, min(math.Floor(math.Sqrt(wanted)), height))
	cols := d.number(patch.GridCols, min(max(wanted/rows, 2), width))
	mapping := pick(d, "mean", "mean", "mode", "probe", "probe")
	if width*height/(cols*rows) > widestMean {
		mapping = "probe"
	}
	d.set(patch.ParticlesMapping.Param, mapping)
	d.number(patch.ParticlesProbe, d.within(span{2, 12}))
	return cols * rows
}

func (d *draft) tuning(style gesture) {
	low := lowestNote + int(d.uniform()*(highestRoot-lowestNote))
	// A low root reaches at least to A5, so that small speakers play some of the sound.
	high := min(max(low+24+int(d.uniform()*36), 81), highestNote)
	tuned, degrees := d.uniform() < style.tuned, pick(d, scales...)
	if d.uniform() < 0.3 { // burned cells are then the low ones
		low, high = high, low
	}
	text := fmt.Sprintf("from = %q, to = %q", noteName(low), noteName(high))
	if tuned {
		text += ", scale = " + degrees.cents
	}
	d.set(patch.ParticlesFrequencies.Param, "{ "+text+" }")
	d.set(patch.ParticlesSnap.Param, strconv.FormatBool(tuned))
}

func noteName(note int) string {
	names := [12]string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}
	return names[note%12] + strconv.Itoa(note/12-1)
}

// shape chooses the rhythm and outline of particles. It returns their length in ticks.
func (d *draft) shape(style gesture) float64 {
	tick := d.number(patch.GridTick, d.within(style.tick))
	d.set(patch.ParticlesEnvelope.Param, style.envelope)
	d.number(patch.ParticlesGlide, d.within(style.glide))
	if style.fade > 0 {
		d.number(patch.ParticlesFade, style.fade)
	}
	length := d.within(style.length)
	if length == 0 {
		d.set(patch.ParticlesLength.Param, patch.ParticlesLength.Auto)
		return 1
	}
	return d.number(patch.ParticlesLength, length*tick) / tick
}
