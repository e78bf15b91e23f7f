package plot

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

var (
	background = color.RGBA{0x12, 0x12, 0x1a, 0xff}
	frameColor = color.RGBA{0x3c, 0x3c, 0x4e, 0xff}
	guideColor = color.NRGBA{0xff, 0xff, 0xff, 0x14}
	labelColor = color.RGBA{0xa6, 0xa8, 0xba, 0xff}
	titleColor = color.RGBA{0xf2, 0xf0, 0xea, 0xff}
)

// anchor is the share of a text's width that lies left of its position.
type anchor float64

const (
	flushLeft  anchor = 0
	centred    anchor = 0.5
	flushRight anchor = 1
)

// canvas is an image with the few marks that a figure needs.
type canvas struct {
	*image.RGBA
	labelFace, titleFace font.Face
}

func newCanvas(width, height int) (*canvas, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, fmt.Errorf("loading the font: %w", err)
	}
	c := &canvas{RGBA: image.NewRGBA(image.Rect(0, 0, width, height))}
	for face, pixels := range map[*font.Face]float64{&c.labelFace: 14, &c.titleFace: 26} {
		if *face, err = opentype.NewFace(typeface, &opentype.FaceOptions{Size: pixels, DPI: 72}); err != nil {
			return nil, fmt.Errorf("loading the font: %w", err)
		}
	}
	c.fill(c.Bounds(), background)
	return c, nil
}

func (c *canvas) fill(area image.Rectangle, paint color.Color) {
	draw.Draw(c.RGBA, area, image.NewUniform(paint), image.Point{}, draw.Over)
}

// framed draws a picture inside a thin border.
func (c *canvas) framed(at image.Point, picture image.Image) image.Rectangle {
	area := picture.Bounds().Add(at)
	c.fill(area.Inset(-1), frameColor)
	draw.Draw(c.RGBA, area, picture, image.Point{}, draw.Src)
	return area
}

// label writes small text whose digits are centred on y.
func (c *canvas) label(text string, x, y int, side anchor) {
	c.write(text, x, y, side, c.labelFace, labelColor)
}

// title writes large text on one line, shortened to fit a width.
func (c *canvas) title(text string, x, y, width int) {
	const maxRunes = 300
	text = strings.Join(strings.Fields(text), " ")
	runes := []rune(text)
	for n := min(len(runes), maxRunes); n > 0 && font.MeasureString(c.titleFace, text).Ceil() > width; n-- {
		text = string(runes[:n-1]) + "…"
	}
	c.write(text, x, y, flushLeft, c.titleFace, titleColor)
}

func (c *canvas) write(text string, x, y int, side anchor, face font.Face, ink color.Color) {
	pen := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(ink), Face: face}
	x -= int(float64(side) * float64(pen.MeasureString(text).Round()))
	digit, _, _ := face.GlyphBounds('0')
	pen.Dot = fixed.P(x, y+(-digit.Min.Y/2).Round())
	pen.DrawString(text)
}
