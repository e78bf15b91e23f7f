package export

import (
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// A choice is settings for the patch, or the extension of the sound's or the video's file.
type choice struct {
	label        string
	settings     []patch.Setting
	sound, video string
}

type option struct {
	label   string
	choices []choice
}

func setting(label string, settings ...patch.Setting) choice {
	return choice{label: label, settings: settings}
}

func format(label, extension, samples string) choice {
	return choice{label: label, sound: extension, settings: []patch.Setting{patch.OutputFormat.SetString(samples)}}
}

func speakers(label, layout string, channels float64) choice {
	return setting(label, patch.OutputLayout.SetString(layout), patch.OutputChannels.SetNumber(channels))
}

var options = []option{
	{"Loop", []choice{
		setting("Once", patch.RenderLoop.SetSwitch(false)),
		setting("Seamless loop", patch.RenderLoop.SetSwitch(true), patch.RenderFadeIn.SetDefault(), patch.RenderFadeOut.SetDefault()),
	}},
	{"Format", []choice{format("WAV 24-bit", ".wav", "s24"), format("WAV 16-bit", ".wav", "s16"), format("WAV float", ".wav", "f32"), format("FLAC", ".flac", "s24")}},
	{"Channels", []choice{
		setting("As played"), speakers("Mono", "auto", 1), speakers("Stereo", "stereo", 2), speakers("Quad", "quad", 4),
		speakers("5.1", "5.1", 6), speakers("AmbiX", "ambix", 4),
	}},
	{"Loudness", []choice{
		setting("As played", patch.RenderLoudness.SetDefault()), setting("-14 LUFS", patch.RenderLoudness.SetNumber(-14)),
		setting("-18 LUFS", patch.RenderLoudness.SetNumber(-18)), setting("-23 LUFS", patch.RenderLoudness.SetNumber(-23)),
	}},
	{"Video", []choice{{label: "None"}, {label: "GIF", video: ".gif"}, {label: "MP4", video: ".mp4"}}},
}

// Options lists what can be chosen about a file.
func Options() (listed []viewmodel.ExportOption) {
	for _, o := range options {
		one := viewmodel.ExportOption{Label: o.label}
		for _, c := range o.choices {
			one.Choices = append(one.Choices, c.label)
		}
		listed = append(listed, one)
	}
	return listed
}
