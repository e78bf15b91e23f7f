package patch

import (
	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

// The [output] table.
var (
	Output = declareTable(Table{Name: "output", Rank: 100, Help: "The mix, the speakers and the file.", check: checkOutput})

	OutputGain = number(Param{Key: "output.gain", Default: "0", Unit: Decibels, Min: -200, Max: 48, Slider: [2]float64{-48, 18},
		Help: "The level of the whole mix."})
	OutputCeiling = number(Param{Key: "output.ceiling", Default: `"off"`, Auto: "off", Change: Stepped, Unit: Decibels, Min: -60, Slider: [2]float64{-12, 0}, Advanced: true,
		Help: `The highest true peak, in dBTP; "off" only keeps the samples within full scale.`})
	OutputHighpass = number(Param{Key: "output.highpass", Default: `"off"`, Auto: "off", Change: Stepped, Unit: Hertz, Min: 1, Max: 400, Slider: [2]float64{5, 200}, Log: true, Advanced: true,
		Help: "Removes DC and what lies below this frequency from the mix, at 24 dB an octave."})
	OutputRate = number(Param{Key: "output.rate", Default: "48000", Change: Fixed, Unit: Hertz, Min: 1000, Max: 768_000, Whole: true,
		Help: "Frames per second."})
	OutputChannels = number(Param{Key: "output.channels", Default: `"auto"`, Auto: "auto", Change: Fixed, Min: 1, Max: granular.MaxChannels, Whole: true,
		Help: `The number of channels; "auto" is 2, or what output.layout needs.`})
	OutputLayout = declare(Param{Key: "output.layout", Default: `"auto"`, Change: Fixed, Kind: TextKind,
		Allowed: "auto, stereo, quad, 5.1, ring, ambix, or a list of angles in degrees clockwise from the front",
		Help:    `Where the speakers stand; "auto" is stereo for 2 channels, quad for 4, 5.1 for 6 and a ring for more.`}, decodeLayout)
	OutputFormat = choice[soundfile.Format](Param{Key: "output.format", Default: `"s24"`, Change: Fixed, Choices: []string{"s16", "s24", "f32"},
		Help: "The samples in a file: 16 bits with dither, 24 bits, or floats."})
)

// speakers makes a layout for a number of channels, which is 0 for "auto".
type speakers func(channels int) (*granular.Layout, error)

func decodeLayout(_ *Param, n *node, _ origin) (speakers, error) {
	if n.kind == arrayNode {
		angles, err := part("degrees", -360, 360).scalars(n)
		return func(int) (*granular.Layout, error) { return granular.Angles(angles) }, err
	}
	if _, err := n.oneOf("auto", "stereo", "quad", "5.1", "ring", "ambix"); err != nil {
		return nil, err
	}
	name := n.text
	usual := map[string]int{"auto": 2, "stereo": 2, "quad": 4, "5.1": 6, "ring": 8}[name]
	return func(channels int) (*granular.Layout, error) {
		if channels == 0 || name != "auto" && name != "ring" {
			channels = usual
		}
		switch name {
		case "ambix":
			return granular.AmbiX(), nil
		case "ring":
			return granular.Ring(channels)
		}
		return granular.NewLayout(channels)
	}, nil
}

// Layout returns the speakers that the patch plays on.
func (p *Patch) Layout() *granular.Layout {
	layout, _ := OutputLayout.Of(p)(OutputChannels.Int(p)) // checkOutput has passed
	return layout
}

func checkOutput(p *Patch) error {
	channels := OutputChannels.Int(p)
	layout, err := OutputLayout.Of(p)(channels)
	if err != nil {
		return p.Blame(OutputLayout.Param, err)
	}
	if channels != 0 && channels != layout.Channels() {
		return p.wrong(OutputChannels.Param, "output.layout = %s needs %d channels, not %d", p.Text(OutputLayout.Param), layout.Channels(), channels)
	}
	return nil
}
