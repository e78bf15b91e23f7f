package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/analysis/pursuit"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// partialCount is how many of the strongest partials make a chord or a frequency set.
const partialCount = 16

// composer writes the patches for a library that is kept in folder.
type composer struct {
	*Export
	templateSet
	folder string
}

func (c *composer) path(name string) string { return c.folder + "/" + name + ".toml" }

func (c *composer) head(description string) string {
	return fmt.Sprintf("version = %d\ndescription = %s\n", patch.Version, patch.Quote(fmt.Sprintf(description, c.Title)))
}

func clock(seconds float64) string {
	return patch.TimelineShaping.Duration.Format(math.Round(seconds*1e6) / 1e6)
}

// scene plays each template where it was found, over a background that follows
// the recording's, and then goes on drawing them from a bag.
func (c *composer) scene() string {
	texture := c.Parts.Texture
	length, drawn := c.Parts.Seconds(), slices.Concat(c.events, c.hits)
	var text strings.Builder
	fmt.Fprintf(&text, "%sduration = %s\n", c.head("%s, put together again from its parts."), clock(length))
	text.WriteString("\n[scene]\nindependent = true\n")
	fmt.Fprintf(&text, "\n[template.background]\nfile = %q\nfollow = %q\ngain = 0\nrandomness = 0.5\n", c.path("background"), c.path(residualName))
	text.WriteString("\n[timeline.main]\ntime = 1\npitch = 0\nevents = [\n  { at = \"0s\", template = \"background\" },\n")
	for _, t := range slices.SortedStableFunc(slices.Values(slices.Concat(drawn, c.others[1:])), func(a, b named) int { return cmp.Compare(a.Onset, b.Onset) }) {
		fmt.Fprintf(&text, "  { at = %s, template = %q },\n", clock(max(t.Onset-texture.Onset, 0)), c.path(t.name))
	}
	if len(drawn) == 0 {
		return text.String() + "]\n"
	}
	fmt.Fprintf(&text, "  { at = %s, template = \"afterwards\" },\n]\n", clock(length))
	fmt.Fprintf(&text, "\n[bag.afterwards]\ndensity = %.3g\nperiodicity = 0.3\n", min(max(float64(len(drawn))/length, 0.001), 1000))
	text.WriteString("pitch = { min = -1, max = 1 }\npan = { min = -0.5, max = 0.5 }\ntemplates = [\n")
	for _, t := range drawn {
		fmt.Fprintf(&text, "  %q,\n", c.path(t.name))
	}
	return text.String() + "]\n"
}

// flock lets the automaton conduct the event that stands out.
func (c *composer) flock() string {
	const chirpSeconds, chirpDecibels = 0.5, -34
	chirp, found := c.mostSalient()
	if !found {
		return ""
	}
	gain := min(max(chirpDecibels-10*math.Log10(chirp.Energy()/chirp.Seconds()), -100), 48)
	return c.head("One event of %s as a flock that the automaton conducts.") + fmt.Sprintf(`duration = "30s"

[grid]
width = 20
height = 20
tick = "120ms"
reseed = true

[template.chirp]
file = %q
gain = %.1f
time = %.2g

# Each region is a bird, which sings when its cells rise through the threshold.
[loop.flock]
template = "chirp"
trigger = "grid"
threshold = { min = 0.85, max = 0.6, lfo = "20s" }
pitch = { min = -40, max = 6, grid = "each" }
time = { min = 0.6, max = 1.8, curve = "log" }
pan = { min = -1, max = 1 }
gain = { min = -12, max = 0 }

[reverb]
mix = 0.25
`, c.path(chirp.name), gain, min(max(2*chirpSeconds/chirp.Seconds(), patch.MinTime), 1))
}

// chord is a cloud of sines on the strongest partials, each as likely as it is loud.
func (c *composer) chord(partials []analysis.Partial) string {
	if len(partials) == 0 {
		return ""
	}
	// The weights stand 10 cents apart.
	lowest := partials[0].Hertz
	step := func(hertz float64) int { return int(math.Round(120 * math.Log2(hertz/lowest))) }
	weights := make([]float64, max(step(partials[len(partials)-1].Hertz)+1, 2))
	for _, partial := range partials {
		weights[step(partial.Hertz)] += partial.Weight
	}
	frequency := pursuit.Distribution{Min: lowest, Max: lowest * math.Exp2(float64(len(weights)-1)/120), Weights: weights, InRatios: true, Steps: true}
	return c.head("A cloud on the strongest partials of %s.") + fmt.Sprintf(`
[cloud]
source = "sine"
density = 12
length = { min = "300ms", max = "2s" }
envelope = "decay"
frequency = %s

[reverb]
`, driver(patch.CloudFrequency, frequency))
}

// automaton gives the grid's states the strongest partials as their frequencies.
func (c *composer) automaton(partials []analysis.Partial) string {
	if len(partials) == 0 {
		return ""
	}
	hertz := make([]float64, patch.GridStates.Int(patch.Default()))
	for state := range hertz {
		hertz[state] = min(max(math.Round(100*partials[state*len(partials)/len(hertz)].Hertz)/100, 20), 20_000)
	}
	return c.head("The automaton on the strongest partials of %s.") + fmt.Sprintf(`
[grid]
width = 30
height = 30
states = %d
tick = "120ms"
reseed = true

[particles]
frequencies = %s
snap = true
amplitudes = -34
`, len(hertz), patch.TuningKey.FormatList(hertz))
}

// grains plays the Gabor grains as they were found.
func (c *composer) grains() string {
	if c.Grains == nil {
		return ""
	}
	return c.head("%s as Gabor grains.") + fmt.Sprintf("duration = %s\n\n[template.grains]\nfile = %q\ntime = 1\npitch = 0\n", clock(c.Parts.Seconds()), c.path("grains"))
}

// cloud draws new grains from the distributions of those that were found.
func (c *composer) cloud() string {
	if c.Grains == nil || len(c.Grains.Grains) == 0 {
		return ""
	}
	laws := pursuit.Describe(c.Grains, c.Parts.Spectrum())
	// A cloud shares a grain's power between two speakers, and fewer grains must be louder.
	density := min(laws.Density, 20_000)
	gain := 3 + 10*math.Log10(laws.Density/density)
	laws.Level.Min, laws.Level.Max = laws.Level.Min+gain, laws.Level.Max+gain
	return c.head("New grains by the laws of those in %s; any density will do.") + fmt.Sprintf(`
[cloud]
source = "sine"
envelope = "gaussian"
normalize = false
density = %.4g
frequency = %s
length = %s
level = %s
# Above %.0f Hz, grains stand further off and so fall by 3 dB an octave.
distance = { of = "frequency", power = 0.5, times = %.4g }
`, density, driver(patch.CloudFrequency, laws.Frequency), driver(patch.CloudLength, laws.Length), driver(patch.CloudLevel, laws.Level),
		laws.Knee, 1/math.Sqrt(laws.Knee))
}

// driver writes a distribution as a key's value.
func driver(key patch.Number, d pursuit.Distribution) string {
	weights, curve := make([]string, len(d.Weights)), "linear"
	for i, weight := range d.Weights {
		weights[i] = fmt.Sprintf("%.3g", weight)
	}
	if d.InRatios {
		curve = "log"
	}
	bound := func(value float64) string { return key.Format(min(max(math.Round(value*1e6)/1e6, key.Min), key.Max)) }
	return fmt.Sprintf("{ min = %s, max = %s, curve = %q, steps = %t, weights = [%s] }", bound(d.Min), bound(d.Max), curve, d.Steps, strings.Join(weights, ", "))
}
