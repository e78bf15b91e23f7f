package viewer

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"time"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/clipboard"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// ErrNoDisplay is wrapped by the error from [Run] when no window can be opened.
var ErrNoDisplay = errors.New("cannot open a window")

// The window's sizes, in points.
var (
	smallestSize = image.Pt(960, 600)
	openingSize  = image.Pt(1280, 800)
)

// Run shows the instrument until the player closes the window or ctx ends, and
// then returns nil. Call it from the main goroutine, once in a process.
func Run(ctx context.Context, instrument Instrument) error {
	monitor := ebiten.Monitor()
	if monitor == nil {
		return fmt.Errorf("%w: there is no display", ErrNoDisplay)
	}
	const desktopFurniture = 80 // room for a title bar and a dock
	width, height := monitor.Size()
	ebiten.SetWindowSize(
		max(min(openingSize.X, width), smallestSize.X),
		max(min(openingSize.Y, height-desktopFurniture), smallestSize.Y))
	ebiten.SetWindowSizeLimits(smallestSize.X, smallestSize.Y, -1, -1)
	ebiten.SetWindowResizingMode(ebiten.WindowResizingModeEnabled)
	ebiten.SetWindowTitle("Chaosynth")
	ebiten.SetWindowIcon([]image.Image{windowIcon()})
	ebiten.SetScreenClearedEveryFrame(false)
	ebiten.SetTPS(ebiten.SyncWithFPS)

	g := &game{done: ctx.Done(), window: newWindow(instrument)}
	g.window.ui.Clipboard = clipboard.System{}
	err := ebiten.RunGameWithOptions(g, &ebiten.RunGameOptions{X11ClassName: "Chaosynth", X11InstanceName: "chaosynth"})
	if err != nil && !g.started {
		return fmt.Errorf("%w: %w", ErrNoDisplay, err)
	}
	return err
}

// game joins a window, which needs no display, to Ebitengine.
type game struct {
	done    <-chan struct{}
	window  *window
	painter canvas.Painter
	devices devices
	pacer   pacer

	size    image.Point // in points
	scale   float64     // pixels to a point
	title   string
	started bool
}

var cursorShapes = [...]ebiten.CursorShapeType{
	widget.Arrow: ebiten.CursorShapeDefault,
	widget.Hand:  ebiten.CursorShapePointer,
	widget.Beam:  ebiten.CursorShapeText,
	widget.Cross: ebiten.CursorShapeCrosshair,
	widget.Move:  ebiten.CursorShapeMove,
}

func (g *game) Update() error {
	g.started = true
	w := g.window
	input := g.devices.read(g.scale, time.Now())
	g.pacer.playsNotes = w.keyboard.on
	select {
	case <-g.done:
		return ebiten.Termination
	case <-time.After(g.pacer.wait(time.Now(), input, &w.frame)):
	}
	w.update(g.size, input, time.Now())
	for _, path := range droppedPaths() { // once the window knows where the pointer is
		w.dropAtPointer(path)
	}

	ebiten.SetCursorShape(cursorShapes[w.ui.Cursor])
	if title := w.title(); title != g.title {
		g.title = title
		ebiten.SetWindowTitle(title)
	}
	if w.wants.fullScreen {
		w.wants.fullScreen = false
		ebiten.SetFullscreen(!ebiten.IsFullscreen())
	}
	if w.wants.quit {
		return ebiten.Termination
	}
	return nil
}

func (g *game) Draw(screen *ebiten.Image) {
	w := g.window
	g.painter.Paint(screen, &w.ui.Canvas, g.scale)
	if w.wants.screenshot {
		w.wants.screenshot = false
		picture := image.NewRGBA(screen.Bounds())
		screen.ReadPixels(picture.Pix)
		w.report(w.instrument.SaveScreenshot(picture))
	}
}

// DrawFinalScreen copies without blending, which software rendering does faster.
func (g *game) DrawFinalScreen(screen ebiten.FinalScreen, offscreen *ebiten.Image, placement ebiten.GeoM) {
	screen.DrawImage(offscreen, &ebiten.DrawImageOptions{GeoM: placement, Blend: ebiten.BlendCopy})
}

// Layout asks for every pixel of the display. If a window manager makes the
// window smaller than smallestSize, all of it shrinks.
func (g *game) Layout(width, height int) (int, int) {
	density := 1.0
	if monitor := ebiten.Monitor(); monitor != nil {
		density = monitor.DeviceScaleFactor()
	}
	pixelsX, pixelsY := math.Ceil(float64(width)*density), math.Ceil(float64(height)*density)
	const leastScale = 0.25
	g.scale = max(min(density, pixelsX/float64(smallestSize.X), pixelsY/float64(smallestSize.Y)), leastScale)
	g.size = image.Pt(int(math.Ceil(pixelsX/g.scale)), int(math.Ceil(pixelsY/g.scale)))
	return int(pixelsX), int(pixelsY)
}

func windowIcon() image.Image {
	const side, margin = 64, 6
	icon := image.NewRGBA(image.Rect(0, 0, side, side))
	draw.Draw(icon, icon.Rect, image.NewUniform(color.Black), image.Point{}, draw.Src)
	spiral := canvas.SpiralIcon.Stencil(side - 2*margin)
	draw.DrawMask(icon, icon.Rect.Inset(margin), image.NewUniform(theme.Accent), image.Point{}, spiral, image.Point{}, draw.Over)
	return icon
}
