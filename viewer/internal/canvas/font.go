package canvas

import (
	"bytes"
	"math"
	"strings"
	"sync"

	"github.com/hajimehoshi/ebiten/v2/text/v2"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/goregular"
)

// A Font is one of the Go fonts at one size. Use fonts from one goroutine.
type Font uint8

// The fonts.
const (
	Body Font = iota
	Small
	Strong
	Title
	Mono
	Large
	Huge
	Giant
)

var (
	regular   = typeface(goregular.TTF)
	medium    = typeface(gomedium.TTF)
	monospace = typeface(gomono.TTF)
)

var fonts = [...]struct {
	source   func() *text.GoTextFaceSource
	size     float64
	height   int
	advances map[rune]float64
}{
	Body:   {regular, 13, 17, map[rune]float64{}},
	Small:  {regular, 11, 14, map[rune]float64{}},
	Strong: {medium, 14, 17, map[rune]float64{}},
	Title:  {medium, 18, 23, map[rune]float64{}},
	Mono:   {monospace, 13, 17, map[rune]float64{}},
	Large:  {medium, 32, 38, map[rune]float64{}},
	Huge:   {medium, 84, 80, map[rune]float64{}},
	Giant:  {medium, 160, 150, map[rune]float64{}},
}

// typeface parses a font at its first use, so that commands without a window
// do not pay for it.
func typeface(ttf []byte) func() *text.GoTextFaceSource {
	return sync.OnceValue(func() *text.GoTextFaceSource {
		source, err := text.NewGoTextFaceSource(bytes.NewReader(ttf))
		if err != nil {
			panic("canvas: a built-in font is damaged: " + err.Error())
		}
		return source
	})
}

// face has a whole number of pixels, because shaping rounds any other size up.
func (f Font) face(scale float64) *text.GoTextFace {
	return &text.GoTextFace{Source: fonts[f].source(), Size: max(math.Round(fonts[f].size*scale), 1)}
}

// advance is a character's width. The Go fonts do not kern, so widths add up.
// It is measured large, so that rounding does not add up too.
func (f Font) advance(character rune) float64 {
	const enlargement = 16
	width, known := fonts[f].advances[character]
	if !known {
		alone := string(character)
		width = text.AdvanceAt(alone, len(alone), f.face(enlargement)) / enlargement
		fonts[f].advances[character] = width
	}
	return width
}

// Height is the distance from one line to the next.
func (f Font) Height() int { return fonts[f].height }

// Width measures one line.
func (f Font) Width(line string) int {
	width := 0.0
	for _, character := range line {
		width += f.advance(character)
	}
	return int(math.Ceil(width))
}

// fitting returns the length in bytes of the longest start of line within width.
func (f Font) fitting(line string, width float64) int {
	used := 0.0
	for i, character := range line {
		if used += f.advance(character); used > width || character == '\n' {
			return i
		}
	}
	return len(line)
}

// Shorten returns line, or as much of it as fits in width with an ellipsis.
func (f Font) Shorten(line string, width int) string {
	if f.fitting(line, float64(width)) == len(line) {
		return line
	}
	room := float64(width) - f.advance('…')
	if room < 0 {
		return ""
	}
	return strings.TrimRight(line[:f.fitting(line, room)], " ") + "…"
}

// Wrap breaks a paragraph into at most limit lines, between words if it can.
func (f Font) Wrap(paragraph string, width, limit int) []string {
	var lines []string
	for paragraph = strings.TrimSpace(paragraph); paragraph != ""; {
		end := f.fitting(paragraph, float64(width))
		if end == 0 || end == len(paragraph) || len(lines) == limit-1 {
			return append(lines, f.Shorten(paragraph, width))
		}
		if space := strings.LastIndexAny(paragraph[:end+1], " \n"); space > 0 {
			end = space
		}
		lines = append(lines, paragraph[:end])
		paragraph = strings.TrimSpace(paragraph[end:])
	}
	return lines
}
