package viewer

import (
	"image"
	"math"

	"github.com/chaosynth/chaosynth/viewer/internal/camera"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

// showBubbles draws each bubble as a disc that spreads and fades where it was born.
func (w *window) showBubbles(view *camera.Camera) {
	const mostShown = 160
	bubbles, whole := w.performance.Bubbles, view.Place(image.Rectangle{Max: w.frame.Grid.Size})
	for i := 0; i < len(bubbles); i += 1 + len(bubbles)/mostShown {
		b := bubbles[i]
		radius := (2 + 3*math.Sqrt(min(float64(b.Radius), 30))) * (0.5 + float64(b.Age))
		centre := whole.Min.Add(image.Pt(int(b.X*float32(whole.Dx())), int(b.Y*float32(whole.Dy()))))
		side := 2 * int(radius+0.5)
		w.ui.Round(canvas.Box(centre.X-side/2, centre.Y-side/2, side, side), side/2, theme.Fade(theme.Bright, 0.7*(1-float64(b.Age))))
	}
}
