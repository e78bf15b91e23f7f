package viewer

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// exports is the window's side of an Exporter. With none, it does nothing.
type exports struct {
	exporter viewmodel.Exporter // or nil
	chosen   []int              // kept from one export to the next
	putAway  string             // the take whose strip was closed
}

// open shows the dialog.
func (e *exports) open(w *window) {
	if e.exporter == nil {
		return
	}
	const labelWidth, rowGap, messageHeight = 84, 8, 44
	options := e.exporter.ExportOptions()
	if e.chosen == nil {
		e.chosen = make([]int, len(options))
	}
	name, length := widget.Field{Font: canvas.Mono}, widget.Field{Font: canvas.Mono}
	suggestedName, suggestedLength := e.exporter.SuggestExport()
	name.Set(suggestedName)
	length.Set(suggestedLength)
	var failure error
	typing := &length
	w.overlay = func() bool {
		ui := &w.ui
		inside, dismissed := w.showDialog("Export", dialogWidth, (2+len(options))*(controlHeight+rowGap)+messageHeight+dialogButtons)
		row := func(label string) image.Rectangle {
			place := canvas.CutTop(&inside, controlHeight)
			canvas.CutTop(&inside, rowGap)
			ui.Text(canvas.CutLeft(&place, labelWidth), label, canvas.Body, canvas.Left, theme.Text)
			return place
		}
		if ui.Struck("Tab") {
			typing = either(typing == &name, &length, &name)
		}
		for i, field := range []*widget.Field{&name, &length} {
			place := row(either(i == 0, "Name", "Length"))
			if field == typing {
				w.showField(place, field)
				continue
			}
			ui.Round(place, widget.Radius, theme.Well)
			ui.Text(canvas.Pad(place, 10, 0), field.String(), canvas.Mono, canvas.Left, theme.Text)
			if ui.Clicked(place) {
				typing = field
				field.Set(field.String())
			}
		}
		for i, option := range options {
			e.chosen[i] = ui.Segments(row(option.Label), option.Choices, nil, e.chosen[i])
		}
		accepted, cancelled := w.showAnswers(&inside, widget.Button{Label: "Export", Ink: theme.Accent})
		message, ink := "A length is 20s, 2m or 8 bars. A name without a path goes to the working folder.", theme.Quiet
		if failure != nil {
			message, ink = failure.Error(), theme.Danger
		}
		ui.Lines(inside, canvas.Body.Wrap(message, dialogWidth, 2), canvas.Body, ink)
		if accepted || ui.Struck("Enter") {
			failure = e.start(w, viewmodel.ExportRequest{Name: name.String(), Length: length.String(), Chosen: e.chosen})
			return failure != nil
		}
		return !dismissed && !cancelled
	}
}

// start asks before it replaces a file.
func (e *exports) start(w *window, request viewmodel.ExportRequest) error {
	err := e.exporter.Export(request)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	request.Replace = true
	path := strings.TrimSuffix(err.Error(), ": "+fs.ErrExist.Error())
	w.openQuestion("Replace the file?", path+" exists.", "Replace", func() { w.report(e.exporter.Export(request)) })
	return nil
}

// showButton cuts the button that opens the dialog off the right of row.
func (e *exports) showButton(w *window, row *image.Rectangle) {
	if e.exporter != nil && w.ui.ButtonAtRight(row, widget.Button{Label: "Export", Flat: true, Help: "Render this sound to a file or a loop, while it plays on (Ctrl+E)."}) {
		e.open(w)
	}
}

// showStrips cuts the progress of an export, and what can be done with the latest take, off the top of area.
func (e *exports) showStrips(w *window, area *image.Rectangle) {
	if e.exporter == nil {
		return
	}
	ui := &w.ui
	strip := func() image.Rectangle {
		place := canvas.CutTop(area, controlHeight+8)
		canvas.CutTop(area, 8)
		ui.Round(place, widget.Radius, theme.Panel)
		return canvas.Pad(place, 10, 4)
	}
	if done, busy := e.exporter.Exporting(); busy {
		row := strip()
		if ui.ButtonAtRight(&row, widget.Button{Label: "Cancel", Help: "Give the export up. No file is written."}) {
			e.exporter.CancelExport()
		}
		ui.Text(canvas.CutLeft(&row, 120), fmt.Sprintf("Exporting %.0f%%", 100*done), canvas.Body, canvas.Left, theme.Text)
		ui.Rail(widget.Track{Area: canvas.Pad(row, 8, 0), Ink: theme.Accent}, 0, done)
	}
	if take := e.exporter.LastTake(); take != "" && take != e.putAway && !w.frame.Recording {
		row := strip()
		if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.CloseIcon, Flat: true, Help: "Close this strip. The file stays."}) {
			e.putAway = take
		}
		if ui.ButtonAtRight(&row, widget.Button{Label: "Granulate", Help: "Make the take a layer's source."}) {
			e.exporter.GranulateTake()
			e.putAway, w.performance.awaited = take, filepath.Base(take)
		}
		if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.PlayIcon, Label: "Replay", Help: "Hear the take in place of the patch, or stop hearing it."}) {
			e.exporter.ReplayTake()
		}
		ui.Text(row, filepath.Base(take), canvas.Body, canvas.Left, theme.Text)
	}
}
