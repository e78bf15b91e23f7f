package instrument

import (
	"fmt"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var _ viewmodel.Sampler = (*View)(nil)

func describeFile(d *layer.Display, table *patch.Table, p *patch.Patch) viewmodel.SourceFile {
	keys, ok := table.Selection(p)
	if !ok || d.FileSeconds == 0 {
		return viewmodel.SourceFile{}
	}
	file := viewmodel.SourceFile{Seconds: d.FileSeconds, Channels: d.File}
	file.From, file.To = keys.Part(p, file.Seconds)
	for _, key := range []*patch.Param{keys.Start.Param, keys.Span, keys.Head} {
		if key != nil && key.Unit == patch.Seconds {
			file.TimeKeys = append(file.TimeKeys, key.Key)
		}
	}
	return file
}

// Select implements viewmodel.Sampler.
func (v *View) Select(l *viewmodel.Layer, from, to float64) error {
	return v.editSelection(l, func(keys patch.Selection, p *patch.Patch) ([]patch.Setting, error) {
		return keys.Select(p, l.File.Seconds, from, to)
	})
}

// Seek implements viewmodel.Sampler.
func (v *View) Seek(l *viewmodel.Layer, seconds float64) error {
	return v.editSelection(l, func(keys patch.Selection, p *patch.Patch) ([]patch.Setting, error) {
		return keys.Seek(p, l.File.Seconds, seconds)
	})
}

func (v *View) editSelection(l *viewmodel.Layer, edit func(patch.Selection, *patch.Patch) ([]patch.Setting, error)) error {
	p := v.in.Editor.Patch()
	keys, ok := patch.FindTable(l.Section).Selection(p)
	if !ok || l.File.Seconds == 0 {
		return fmt.Errorf("[%s] is not playing a file", l.Section)
	}
	settings, err := edit(keys, p)
	if err != nil {
		return err
	}
	return v.in.Editor.Edit(settings...)
}
