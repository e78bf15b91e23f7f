package viewer

import (
	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const deviceHint = "Your choices are remembered. A shorter buffer answers sooner, and a longer one cures dropouts. Use headphones with a microphone."

// openDevices shows a menu for each device. A choice acts at once.
func (w *window) openDevices(chooser viewmodel.DeviceChooser) {
	const width, rowHeight, labelWidth, hintLines = 480, 36, 90, 3
	var (
		menus   = chooser.DeviceMenus()
		opened  overlay // a menu over the dialog, or nil
		failure error
	)
	w.overlay = func() bool {
		ui := &w.ui
		ui.Inert = opened != nil
		inside, dismissed := w.showDialog("Devices", width, len(menus)*rowHeight+hintLines*canvas.Body.Height()+dialogButtons+8)
		for _, menu := range menus {
			row := canvas.Pad(canvas.CutTop(&inside, rowHeight), 0, 4)
			ui.Text(canvas.CutLeft(&row, labelWidth), menu.Label, canvas.Body, canvas.Left, theme.Quiet)
			if ui.Dropdown(row, menu.Choices[menu.Chosen]) {
				w.openMenu(row, menu.Choices, menu.Chosen, func(i int) { failure, menus = menu.Choose(i), chooser.DeviceMenus() })
				opened, w.overlay = w.overlay, nil
			}
		}
		answers := canvas.CutBottom(&inside, dialogButtons)
		done := ui.ButtonAtRight(&answers, widget.Button{Label: "Done", Ink: theme.Accent}) || ui.Struck("Enter")
		message, ink := deviceHint, theme.Quiet
		if failure != nil {
			message, ink = failure.Error(), theme.Danger
		}
		ui.Lines(inside, canvas.Body.Wrap(message, width, hintLines), canvas.Body, ink)
		if opened == nil {
			return !done && !dismissed
		}
		if ui.Inert = false; !opened() {
			opened = nil
		}
		return true
	}
}
