package viewer

import (
	"image"
	"slices"
	"time"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	noticeLasts  = 4 * time.Second
	failureLasts = 8 * time.Second
	mostNotices  = 3
	messageLines = 4
)

// A notice is a message that goes away by itself.
type notice struct {
	text    string
	failure bool
	until   time.Time
}

// report shows an error, if there is one.
func (w *window) report(err error) {
	if err != nil {
		w.notify(err.Error(), true)
	}
}

// notify shows a message. A failure replaces the one before, since a drag that
// is refused fails anew in every frame.
func (w *window) notify(text string, failure bool) {
	w.notices = slices.DeleteFunc(w.notices, func(n notice) bool { return n.text == text || n.failure && failure })
	w.notices = append(w.notices, notice{text, failure, w.now.Add(either(failure, failureLasts, noticeLasts))})
	w.notices = slices.Delete(w.notices, 0, max(len(w.notices)-mostNotices, 0))
}

// showNotices stacks the notices at the foot of area, the newest lowest.
func (w *window) showNotices(area image.Rectangle) {
	w.notices = slices.DeleteFunc(w.notices, func(n notice) bool { return w.now.After(n.until) })
	canvas.CutBottom(&area, 44)
	for _, n := range slices.Backward(w.notices) {
		width := min(canvas.Body.Width(n.text), area.Dx()-100, 640)
		lines := canvas.Body.Wrap(n.text, width, messageLines)
		height := len(lines)*canvas.Body.Height() + 18
		card := canvas.Centered(canvas.CutBottom(&area, height+8), width+46, height)
		w.ui.Card(card)
		w.ui.Round(canvas.Centered(canvas.CutLeft(&card, 30), 8, 8), 4, theme.Pick(n.failure, theme.Danger, theme.Good))
		w.ui.Lines(card, lines, canvas.Body, theme.Text)
	}
}

// showProblem cuts a strip for the lasting problem, if any, off the top of content.
func (w *window) showProblem(content *image.Rectangle) {
	const iconRoom = 38
	lines := canvas.Body.Wrap(w.frame.Problem, content.Dx()-iconRoom-gutter, messageLines)
	if len(lines) == 0 {
		return
	}
	strip := canvas.CutTop(content, len(lines)*canvas.Body.Height()+14)
	canvas.CutTop(content, 8)
	w.ui.Round(strip, widget.Radius, theme.Fade(theme.Danger, 0.2))
	w.ui.Icon(canvas.CutLeft(&strip, iconRoom), canvas.WarningIcon, theme.Danger)
	w.ui.Lines(strip, lines, canvas.Body, theme.Bright)
}
