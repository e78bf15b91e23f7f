package viewer

import (
	"image"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	dialogWidth   = 540
	dialogPadding = 20
	dialogHeading = 36
	dialogButtons = controlHeight + 2
	fieldHeight   = 34
)

// showDialog draws a card with a title and returns its inside, of the given
// size, and whether the player dismissed it.
func (w *window) showDialog(title string, width, height int) (inside image.Rectangle, dismissed bool) {
	ui := &w.ui
	card := canvas.Centered(w.bounds, width+2*dialogPadding, height+dialogHeading+2*dialogPadding)
	ui.Fill(w.bounds, theme.Fade(theme.Backdrop, 0.6))
	ui.Card(card)
	inside = card.Inset(dialogPadding)
	heading := canvas.CutTop(&inside, dialogHeading)
	ui.Text(canvas.CutTop(&heading, canvas.Title.Height()), title, canvas.Title, canvas.Left, theme.Bright)
	return inside, w.dismisses(card)
}

// dismisses reports Escape, or a press outside card.
func (w *window) dismisses(card image.Rectangle) bool {
	return w.ui.Struck("Escape") || w.ui.Pressed != widget.NoButton && !w.ui.Pointer.In(card)
}

// showAnswers cuts a dialog's two buttons off the foot of inside.
func (w *window) showAnswers(inside *image.Rectangle, yes widget.Button) (accepted, cancelled bool) {
	row := canvas.CutBottom(inside, dialogButtons)
	return w.ui.ButtonAtRight(&row, yes), w.ui.ButtonAtRight(&row, widget.Button{Label: "Cancel"})
}

// showField shows a field that has the keyboard.
func (w *window) showField(well image.Rectangle, field *widget.Field) {
	w.ui.Round(well, widget.Radius+1, theme.Accent)
	w.ui.Round(well.Inset(1), widget.Radius, theme.Well)
	w.ui.Type(canvas.Pad(well, 10, 0), field)
}

// A prompt asks for one line of text.
type prompt struct {
	title, verb, text, hint string
	// accept takes the text. If it fails, the prompt stays open with the error.
	accept func(text string) error
	// chooseFile, unless nil, is offered in place of typing.
	chooseFile func()
}

func (w *window) openPrompt(p prompt) {
	const hintLines = 4
	field := widget.Field{Font: canvas.Mono}
	field.Set(p.text)
	var failure error
	w.overlay = func() bool {
		ui := &w.ui
		message, ink := p.hint, theme.Quiet
		if failure != nil {
			message, ink = failure.Error(), theme.Danger
		}
		lines := canvas.Body.Wrap(message, dialogWidth, hintLines)
		inside, dismissed := w.showDialog(p.title, dialogWidth, fieldHeight+len(lines)*canvas.Body.Height()+24+dialogButtons)
		w.showField(canvas.CutTop(&inside, fieldHeight), &field)
		foot := canvas.CutBottom(new(inside), dialogButtons)
		if p.chooseFile != nil && ui.ButtonAtLeft(&foot, widget.Button{Label: "Choose a file…"}) {
			p.chooseFile()
			return false
		}
		accepted, cancelled := w.showAnswers(&inside, widget.Button{Label: p.verb, Ink: theme.Accent})
		ui.Lines(inside, lines, canvas.Body, ink)
		if accepted || ui.Struck("Enter") {
			failure = p.accept(field.String())
			return failure != nil
		}
		return !dismissed && !cancelled
	}
}

// openQuestion asks before something that cannot be undone. It takes Y and not
// Enter, so that a double stroke of Enter in a prompt destroys nothing.
func (w *window) openQuestion(title, question, verb string, accept func()) {
	lines := canvas.Body.Wrap(question, dialogWidth, messageLines)
	w.overlay = func() bool {
		inside, dismissed := w.showDialog(title, dialogWidth, len(lines)*canvas.Body.Height()+16+dialogButtons)
		accepted, cancelled := w.showAnswers(&inside, widget.Button{Label: verb + " (Y)", Ink: theme.Danger})
		canvas.CutBottom(&inside, 16)
		w.ui.Lines(inside, lines, canvas.Body, theme.Text)
		if accepted || w.ui.Struck("y") || w.ui.Struck("Y") {
			accept()
			return false
		}
		return !dismissed && !cancelled
	}
}

// choose shows choices side by side if they fit in area, and else as a menu.
func (w *window) choose(area image.Rectangle, choices []string, chosen int, pick func(index int)) {
	if widget.SegmentsWidth(choices) <= area.Dx() {
		if picked := w.ui.Segments(area, choices, nil, chosen); picked != chosen {
			pick(picked)
		}
		return
	}
	label := ""
	if chosen >= 0 && chosen < len(choices) {
		label = choices[chosen]
	}
	if w.ui.Dropdown(area, label) {
		w.openMenu(area, choices, chosen, pick)
	}
}

func (w *window) openMenu(anchor image.Rectangle, choices []string, chosen int, pick func(index int)) {
	const padding, rowHeight = 4, 26
	width := anchor.Dx()
	for _, choice := range choices {
		width = max(width, canvas.Body.Width(choice)+2*gutter+2*padding)
	}
	var list widget.List
	w.overlay = func() bool {
		ui, room := &w.ui, w.bounds.Inset(8)
		width, height := min(width, room.Dx()), min(len(choices)*rowHeight+2*padding, room.Dy())
		card := canvas.Box(max(anchor.Max.X-width, room.Min.X), min(anchor.Max.Y+padding, room.Max.Y-height), width, height)
		ui.Card(card)
		open := !w.dismisses(card)
		ui.List("menu", card.Inset(padding), &list, func() {
			for i, choice := range choices {
				row, _ := list.Row(rowHeight)
				if ui.Button(row, widget.Button{Flat: true}) {
					pick(i)
					open = false
				}
				ui.Text(canvas.Pad(row, 8, 0), choice, canvas.Body, canvas.Left, theme.Pick(i == chosen, theme.Accent, theme.Text))
			}
		})
		return open
	}
}
