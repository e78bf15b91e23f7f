package instrument

import (
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/export"
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

var _ viewmodel.Exporter = (*View)(nil)

// ExportOptions implements viewmodel.Exporter.
func (*View) ExportOptions() []viewmodel.ExportOption { return export.Options() }

// SuggestExport implements viewmodel.Exporter.
func (v *View) SuggestExport() (name, length string) {
	now := v.in.Editor.State()
	return v.in.exporter.FreshName(now.Name), strings.Trim(now.Patch.Text(patch.Duration.Param), `"`)
}

// Export implements viewmodel.Exporter. The file begins with what is heard, as a saved patch does.
func (v *View) Export(request viewmodel.ExportRequest) error {
	p, err := v.in.Editor.Patch().Edited(v.heard()...)
	if err != nil {
		return err
	}
	return v.in.exporter.Start(p, request)
}

// Exporting implements viewmodel.Exporter.
func (v *View) Exporting() (done float64, busy bool) { return v.in.exporter.Progress() }

// CancelExport implements viewmodel.Exporter.
func (v *View) CancelExport() { v.in.exporter.Cancel() }

// LastTake implements viewmodel.Exporter.
func (v *View) LastTake() string { return v.in.recorder.Last() }

// ReplayTake implements viewmodel.Exporter.
func (v *View) ReplayTake() {
	in, path := v.in, v.LastTake()
	if playing, _ := in.audition.Playing(); playing == path {
		in.audition.Stop()
		return
	}
	in.chores.Go(func() {
		sound, err := soundfile.Read(disk.Files, path)
		if err == nil {
			err = in.audition.PlayAt(path, sound, 0) // it has passed the output's gain already
		}
		if err != nil {
			in.notices.Warn(err.Error())
		}
	})
}

// GranulateTake implements viewmodel.Exporter.
func (v *View) GranulateTake() {
	v.in.audition.Stop()
	v.Granulate(v.LastTake())
}
