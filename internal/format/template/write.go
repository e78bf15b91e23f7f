package template

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

// SoundPath is where the sound of the template at path is kept.
func SoundPath(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) + ".wav" }

// Save hands write the file of a template that is to be kept at path and,
// before that, the file of its sound if it has one.
func (t *Template) Save(path string, write func(path string, content []byte) error) error {
	if t.Sound != nil {
		var wav bytes.Buffer
		if err := WriteSound(&wav, t.Sound, soundfile.F32); err != nil {
			return err
		}
		if err := write(SoundPath(path), wav.Bytes()); err != nil {
			return err
		}
	}
	return write(path, []byte(t.Text(path)))
}

// WriteSound writes a WAV. Only floats keep a part that passes full scale.
func WriteSound(w io.Writer, sound *soundfile.Sound, format soundfile.Format) error {
	wav, err := soundfile.NewWAV(w, soundfile.Spec{Rate: sound.Rate, Channels: len(sound.Channels), Format: format, Frames: int64(sound.Frames())})
	if err != nil {
		return err
	}
	if err := wav.Write(sound.Channels); err != nil {
		return err
	}
	return wav.Close()
}

// Text returns the TOML of a template that is kept at path.
func (t *Template) Text(path string) string {
	text := fmt.Appendf(nil, "version = %d\nkind = %q\nonset = %.6f\n", Version, t.Kind, t.Onset)
	switch t.Kind {
	case Sines:
		text = fmt.Appendf(text, "hop = %.12f\n", t.Hop)
		for _, track := range t.Tracks {
			text = fmt.Appendf(text, "\n[[track]]\nstart = %d\n", track.Start)
			text = appendList(append(text, "hz = "...), track.Hertz, 6)
			text = appendList(append(text, "amplitude = "...), track.Amplitudes, 4)
		}
	case Grains:
		text = append(text, "# onset, length, hz, amplitude, phase\ngrains = [\n"...)
		for _, g := range t.Grains {
			text = fmt.Appendf(text, "  [%.8f, %.8f, %.4f, %.5g, %.5f],\n", g.Onset, g.Length, g.Hertz, g.Amplitude, g.Phase)
		}
		text = append(text, "]\n"...)
	default:
		line, _ := toml.Marshal(map[string]string{"sound": filepath.Base(SoundPath(path))}) // a string always encodes
		text = append(text, line...)
	}
	return string(text)
}

func appendList(text []byte, values []float32, digits int) []byte {
	text = append(text, '[')
	for i, value := range values {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendFloat(text, float64(value), 'g', digits, 32)
	}
	return append(text, "]\n"...)
}
