package scene

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/granular"
	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/vocoder"
	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// read returns the template in a file. A sound file, a patch or a preset serves as a transient.
func (c *graph) read(source patch.Source) (*template.Template, error) {
	if t := c.files[source]; t != nil {
		return t, nil
	}
	loaded := source
	if source.Kind == patch.FileSource {
		c.Reads(template.Files(c.Patch.FS(), source.Name)...)
		t, err := template.Read(c.Patch.FS(), source.Name)
		if !errors.Is(err, template.ErrNotTemplate) {
			c.files[source] = t
			return t, err
		}
		switch strings.ToLower(filepath.Ext(source.Name)) {
		case ".toml":
			loaded.Kind = patch.PatchSource
		case ".star":
			return nil, fmt.Errorf("%s is a script; give it a [script.NAME] table and use that name", filepath.Base(source.Name))
		}
	}
	sound, err := c.Load(loaded)
	if err != nil {
		return nil, err
	}
	c.files[source] = &template.Template{Kind: template.Transient, Sound: sound}
	return c.files[source], nil
}

// fillTemplate makes a node play a source.
func (c *graph) fillTemplate(n *node, source patch.Source) error {
	t, err := c.read(source)
	if err != nil {
		return err
	}
	kind := t.Kind
	if n.table != nil && patch.TemplateBackground.In(n.table).Of(c.Patch) {
		kind = template.Background
	}
	switch kind {
	case template.Sines:
		n.event, err = c.event(t)
	case template.Grains:
		n.grains = slices.SortedStableFunc(slices.Values(t.Grains), func(a, b template.Grain) int { return cmp.Compare(a.Onset, b.Onset) })
	case template.Background:
		err = c.fillBackground(n, t)
	default:
		err = c.fillSound(n, t)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name, err)
	}
	if err := c.fillGuide(n); err != nil {
		return err
	}
	return c.fillMorph(n)
}

func (c *graph) fillGuide(n *node) error {
	if n.table == nil || patch.TemplateFollow.In(n.table).Of(c.Patch).Name == "" {
		return nil
	}
	if n.background == nil {
		return errors.New("only a background can follow a sound; set background = true")
	}
	t, err := c.read(patch.TemplateFollow.In(n.table).Of(c.Patch))
	if err != nil {
		return err
	}
	channels, err := c.channels(t)
	if err != nil {
		return err
	}
	n.background.follow(channels, c.Rate)
	return nil
}

func (c *graph) event(t *template.Template) (*event, error) {
	e, err := newEvent(t)
	if err == nil {
		c.partials = max(c.partials, len(e.partials))
	}
	return e, err
}

func (c *graph) fillMorph(n *node) error {
	if n.table == nil || patch.TemplateMorph.In(n.table).Of(c.Patch).Name == "" {
		return nil
	}
	t, err := c.read(patch.TemplateMorph.In(n.table).Of(c.Patch))
	if err != nil {
		return err
	}
	if n.event == nil || t.Kind != template.Sines {
		return errors.New("file and morph must both be templates of sines")
	}
	n.blend = patch.TemplateBlend.In(n.table)
	n.morph, err = c.event(t)
	return err
}

// channels returns a template's sound at the output's rate, in mono or stereo.
func (c *graph) channels(t *template.Template) ([][]float32, error) {
	sound, err := soundfile.Resample(t.Render(c.Rate), c.Rate)
	switch {
	case err != nil:
		return nil, err
	case sound.Frames() == 0:
		return nil, soundfile.ErrEmpty
	case len(sound.Channels) <= 2:
		return sound.Channels, nil
	}
	mono := make([]float32, sound.Frames())
	planar.MixDown(mono, sound.Channels, 0)
	return [][]float32{mono}, nil
}

func (c *graph) fillBackground(n *node, t *template.Template) error {
	channels, err := c.channels(t)
	if err != nil {
		return err
	}
	n.background = newBackground(wavelet.NewModel(channels), n.table, c.Patch, c.Rate)
	c.backgrounds = append(c.backgrounds, n.background)
	return nil
}

func (c *graph) fillSound(n *node, t *template.Template) error {
	if longest := float64(granular.MaxLength) / float64(c.Rate); t.Seconds() > longest {
		return fmt.Errorf("it lasts %.0fs, and a sound in a scene can last %.0fs", t.Seconds(), longest)
	}
	channels, err := c.channels(t)
	if err != nil {
		return err
	}
	n.sound, c.hasSounds = &sound{stretchable: vocoder.NewSource(channels, float64(c.Rate)).Prepare(len(channels[0]))}, true
	n.sound.source, err = granular.NewSource(channels, float64(c.Rate))
	return err
}
