package canvas

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hajimehoshi/ebiten/v2/text/v2"
)

func paintBoxes(screen *image.RGBA, shapes []shape, area image.Rectangle) {
	for _, s := range shapes {
		draw.Draw(screen, s.bounds.Intersect(area), image.NewUniform(s.color), image.Point{}, draw.Over)
	}
}

func TestPaintingDamageEqualsPaintingAll(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	bounds := image.Rect(0, 0, 64, 64)
	kept := image.NewRGBA(bounds)
	var c Canvas
	var d damage
	var boxes [12]image.Rectangle
	for frame := range 300 {
		boxes[random.IntN(len(boxes))] = Box(random.IntN(70)-6, random.IntN(70)-6, random.IntN(40), random.IntN(40))
		c.Begin(bounds)
		c.Fill(bounds, color.NRGBA{A: 255})
		for i, box := range boxes {
			c.Fill(box, color.NRGBA{R: uint8(20 * i), G: 99, A: uint8(255 - 100*(i%2))})
		}
		for _, area := range d.update(c.shapes) {
			paintBoxes(kept, exposed(c.shapes, area), area)
		}
		fresh := image.NewRGBA(bounds)
		if paintBoxes(fresh, c.shapes, bounds); !slices.Equal(kept.Pix, fresh.Pix) {
			t.Fatalf("frame %d differs", frame)
		}
	}
	if areas := d.update(c.shapes); len(areas) != 0 {
		t.Errorf("an unchanged frame repaints %v", areas)
	}
}

func TestEditedPictureIsRepaintedWithNothingBehindIt(t *testing.T) {
	var c Canvas
	var d damage
	var picture Picture
	var areas []image.Rectangle
	place := Box(10, 10, 50, 50)
	for range 2 {
		picture.Edit(image.Pt(2, 2))
		c.Begin(Box(0, 0, 100, 100))
		c.Fill(c.Clip(), color.NRGBA{A: 255})
		c.Picture(place, &picture)
		areas = d.update(c.shapes)
	}
	if !slices.Equal(areas, []image.Rectangle{place}) || len(exposed(c.shapes, place)) != 1 {
		t.Errorf("repaints %v with %d shapes", areas, len(exposed(c.shapes, place)))
	}
}

func TestPaintedTextIsAsWideAsMeasuredAtAnyScale(t *testing.T) {
	const line = "Running water: 12 partials that slide with round, restless waves. AVATAR fi"
	for font := range Font(len(fonts)) {
		for _, scale := range []float64{1, 1.25, 1.5, 1.75, 2} {
			face := font.face(scale)
			painted := text.AdvanceAt(line, len(line), face) * fonts[font].size / face.Size
			if measured := float64(font.Width(line)); math.Abs(painted-measured) > 1.5 {
				t.Errorf("font %d at %g: painted %.1f points, measured %g", font, scale, painted, measured)
			}
		}
	}
}

func TestTextStaysWithinItsWidth(t *testing.T) {
	const paragraph = "Größe: a few words,\nthen /one/very/long/path/with/no/space/in/it.toml \xff and 音"
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), "") }
	for width := range 400 {
		lines := Body.Wrap(paragraph, width, 100)
		for _, line := range append(lines, Body.Shorten(paragraph, width)) {
			if Body.Width(line) > width || strings.Contains(line, "\n") {
				t.Fatalf("%q does not fit in %d", line, width)
			}
		}
		if width > 20 && squeeze(strings.Join(lines, "")) != squeeze(paragraph) {
			t.Fatalf("wrapping to %d loses text: %q", width, lines)
		}
	}
	if lines := Body.Wrap(paragraph, 80, 2); len(lines) != 2 || !strings.HasSuffix(lines[1], "…") {
		t.Errorf("two lines are %q", lines)
	}
}
