package viewer

import (
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// A player works a window with no display, finding things by their text.
type player struct {
	*testing.T
	toy     *toy
	window  *window
	size    image.Point
	pointer image.Point
	now     time.Time
}

func newPlayer(t *testing.T) *player {
	p := &player{T: t, toy: newToy(), size: openingSize, now: time.Unix(0, 0)}
	p.window = newWindow(p.toy)
	p.idle()
	return p
}

func (p *player) frame(input widget.Input) {
	p.now, input.Pointer = p.now.Add(time.Second/10), p.pointer
	p.window.update(p.size, input, p.now)
}

func (p *player) idle() { p.frame(widget.Input{}) }

// strike sends keys in one frame.
func (p *player) strike(keys ...widget.Key) {
	p.frame(widget.Input{Keys: keys})
	p.idle()
}

func (p *player) enter(text string) {
	for _, character := range text {
		p.frame(widget.Input{Keys: keys(widget.Key(character))})
	}
	p.strike("Enter")
}

// drag presses at the first point, passes through the rest and lets go.
func (p *player) drag(button widget.MouseButton, path ...image.Point) {
	for i, point := range path {
		p.pointer = point
		p.frame(widget.Input{Pressed: either(i == 0, button, widget.NoButton), Held: true})
	}
	p.idle()
	p.idle()
}

// find returns the place of the frontmost text that starts with prefix.
func (p *player) find(prefix string) (image.Rectangle, bool) {
	for _, label := range slices.Backward(p.window.ui.Labels()) {
		if strings.HasPrefix(label.Text, prefix) {
			return label.Place, true
		}
	}
	return image.Rectangle{}, false
}

// at returns a point at an offset from the start of some text.
func (p *player) at(prefix string, dx, dy int) image.Point {
	p.Helper()
	place, found := p.find(prefix)
	if !found {
		p.Fatalf("the window does not show %q", prefix)
	}
	return image.Pt(place.Min.X+dx, place.Min.Y+place.Dy()/2+dy)
}

func (p *player) click(prefix string) {
	p.Helper()
	p.drag(widget.LeftButton, p.at(prefix, 2, 0))
}

func (p *player) sees(prefix string, want bool) {
	p.Helper()
	if _, found := p.find(prefix); found != want {
		p.Errorf("%q is shown: %t, want %t", prefix, found, want)
	}
}

// told checks the calls since the last check.
func (p *player) told(want ...string) {
	p.Helper()
	if !slices.Equal(p.toy.calls, want) {
		p.Errorf("the instrument was told %q, want %q", p.toy.calls, want)
	}
	p.toy.calls = nil
}

// cell returns the middle of a cell on the screen.
func (p *player) cell(x, y int) image.Point {
	place := p.window.grid.camera.Place(image.Rect(x, y, x+1, y+1))
	return place.Min.Add(place.Max).Div(2)
}
