package canvas

import (
	"image"
	"image/color"
	"math"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/hajimehoshi/ebiten/v2/text/v2"
)

// A Painter puts canvases on a screen that keeps its pixels between frames.
type Painter struct {
	screen *ebiten.Image
	scale  float64 // pixels to a point
	damage damage

	faces    [len(fonts)]*text.GoTextFace
	glyphs   []text.Glyph
	icons    map[Icon]*ebiten.Image
	discs    map[int]*ebiten.Image // by radius in pixels
	textures map[*Picture]*texture
}

// A texture is a Picture's copy on the graphics card. It only grows, so that
// zooming does not make a new one in every frame.
type texture struct {
	image   *ebiten.Image
	version int
}

// Paint brings screen up to date with the canvas, at scale pixels to a point.
func (p *Painter) Paint(screen *ebiten.Image, canvas *Canvas, scale float64) {
	if scale != p.scale {
		p.rescale(scale)
	}
	if screen != p.screen {
		p.screen, p.damage = screen, damage{}
	}
	for _, area := range p.damage.update(canvas.shapes) {
		shapes := exposed(canvas.shapes, area)
		for i := range shapes {
			if visible := shapes[i].bounds.Intersect(area); !visible.Empty() {
				p.paint(&shapes[i], p.pixels(visible))
			}
		}
	}
}

func (p *Painter) rescale(scale float64) {
	*p = Painter{
		scale:    scale,
		icons:    map[Icon]*ebiten.Image{},
		discs:    map[int]*ebiten.Image{},
		textures: map[*Picture]*texture{},
	}
	for font := range p.faces {
		p.faces[font] = Font(font).face(scale)
	}
}

func (p *Painter) pixel(points int) int { return int(math.Round(float64(points) * p.scale)) }

// pixels rounds each edge on its own, so that neighbours meet with no seam.
func (p *Painter) pixels(area image.Rectangle) image.Rectangle {
	return image.Rect(p.pixel(area.Min.X), p.pixel(area.Min.Y), p.pixel(area.Max.X), p.pixel(area.Max.Y))
}

func (p *Painter) paint(s *shape, clip image.Rectangle) {
	place := p.pixels(s.place)
	switch s.kind {
	case boxShape:
		p.box(place, clip, min(p.pixel(s.radius), place.Dx()/2, place.Dy()/2), s.color)
	case textShape:
		p.text(s, place, clip)
	case iconShape:
		if p.icons[s.icon] == nil {
			p.icons[s.icon] = ebiten.NewImageFromImage(s.icon.Stencil(p.pixel(IconSize)))
		}
		whole := p.icons[s.icon].Bounds()
		p.quad(p.icons[s.icon], whole, whole.Add(place.Min), clip, s.color, ebiten.BlendSourceOver)
	case pictureShape:
		white := color.NRGBA{0xff, 0xff, 0xff, 0xff}
		p.quad(p.upload(s.picture), image.Rectangle{Max: s.picture.size}, place, clip, white, ebiten.BlendCopy)
	}
}

// text spaces the glyphs to the width that the layout measured, since a face
// has a whole number of pixels and so is a little off at most scales.
func (p *Painter) text(s *shape, place, clip image.Rectangle) {
	// The baseline lies on a whole pixel, with capitals about the middle of the line.
	const capitalHeight = 0.72
	face := p.faces[s.font]
	baseline := float64(place.Min.Y) + (float64(place.Dy())+capitalHeight*face.Size)/2
	stretch := fonts[s.font].size*p.scale/face.Size - 1
	p.glyphs = text.AppendGlyphs(p.glyphs[:0], s.text, face, nil)
	for _, glyph := range p.glyphs {
		if glyph.Image == nil {
			continue
		}
		whole := glyph.Image.Bounds()
		x := place.Min.X + int(math.Round(glyph.X+stretch*glyph.OriginX))
		y := int(math.Round(baseline)) + int(glyph.Y-math.Floor(glyph.OriginY))
		p.quad(glyph.Image, whole, Box(x, y, whole.Dx(), whole.Dy()), clip, s.color, ebiten.BlendSourceOver)
	}
}

// box paints three plain rectangles and the four quarters of a disc.
func (p *Painter) box(place, clip image.Rectangle, radius int, ink color.NRGBA) {
	const plainRadius = 4 // any disc will do whose middle is solid
	plain, middle := p.disc(plainRadius), Box(plainRadius-1, plainRadius-1, 2, 2)
	p.quad(plain, middle, Pad(place, 0, radius), clip, ink, ebiten.BlendSourceOver)
	if radius == 0 {
		return
	}
	for row, y := range [...]int{place.Min.Y, place.Max.Y - radius} {
		p.quad(plain, middle, Box(place.Min.X+radius, y, place.Dx()-2*radius, radius), clip, ink, ebiten.BlendSourceOver)
		for column, x := range [...]int{place.Min.X, place.Max.X - radius} {
			quarter := Box(column*radius, row*radius, radius, radius)
			p.quad(p.disc(radius), quarter, Box(x, y, radius, radius), clip, ink, ebiten.BlendSourceOver)
		}
	}
}

func (p *Painter) disc(radius int) *ebiten.Image {
	if p.discs[radius] == nil {
		p.discs[radius] = ebiten.NewImageFromImage(discStencil(radius))
	}
	return p.discs[radius]
}

var quadIndices = []uint32{0, 1, 2, 1, 2, 3}

// quad stretches part of source over place and paints what lies in clip.
// Clipping the corners here lets Ebitengine join the quads into few commands.
func (p *Painter) quad(source *ebiten.Image, part, place, clip image.Rectangle, ink color.NRGBA, blend ebiten.Blend) {
	visible := place.Intersect(clip)
	if visible.Empty() {
		return
	}
	var corners [4]ebiten.Vertex
	for i := range corners {
		x, y := visible.Min.X+i%2*visible.Dx(), visible.Min.Y+i/2*visible.Dy()
		corners[i] = ebiten.Vertex{
			DstX: float32(x), DstY: float32(y),
			SrcX:   float32(part.Min.X) + float32((x-place.Min.X)*part.Dx())/float32(place.Dx()),
			SrcY:   float32(part.Min.Y) + float32((y-place.Min.Y)*part.Dy())/float32(place.Dy()),
			ColorR: float32(ink.R) / 0xff, ColorG: float32(ink.G) / 0xff,
			ColorB: float32(ink.B) / 0xff, ColorA: float32(ink.A) / 0xff,
		}
	}
	p.screen.DrawTriangles32(corners[:], quadIndices, source, &ebiten.DrawTrianglesOptions{Blend: blend, DisableMipmaps: true})
}

func (p *Painter) upload(picture *Picture) *ebiten.Image {
	used := image.Rectangle{Max: picture.size}
	t := p.textures[picture]
	if t == nil || !used.In(t.image.Bounds()) {
		room := used
		if t != nil {
			room = used.Union(t.image.Bounds())
			t.image.Deallocate()
		}
		t = &texture{image: ebiten.NewImageWithOptions(room, &ebiten.NewImageOptions{Unmanaged: true})}
		p.textures[picture] = t
	}
	if t.version != picture.version {
		t.version = picture.version
		part := t.image.RecyclableSubImage(used)
		part.WritePixels(picture.pixels)
		part.Recycle()
	}
	return t.image
}
