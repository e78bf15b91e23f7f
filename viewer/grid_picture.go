package viewer

import (
	"bytes"
	"encoding/binary"
	"image"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// blendTime is how long the picture takes to fade to a new tick, during which it
// takes no other. A flash is two opposite changes, so there are under three in a second.
const blendTime = 170 * time.Millisecond

// A gridPicture colours the states, when they or their colours have changed.
type gridPicture struct {
	canvas.Picture
	// raw shows every tick at once, however that flashes.
	raw bool

	earlier, states []uint8
	covers          image.Rectangle
	colors          palette.Palette // by state
	began           time.Time       // the fade from earlier to states
	fading          bool
}

func (p *gridPicture) update(grid *Grid, ramp *palette.Palette, now time.Time) *canvas.Picture {
	if len(grid.Picture) != grid.Pixels.X*grid.Pixels.Y {
		return &p.Picture
	}
	colors := palette.ForStates(*ramp, grid.States)
	sameView := colors == p.colors && grid.Pixels == p.Size() && grid.Covers == p.covers
	isDue := p.raw || now.Sub(p.began) >= blendTime
	switch {
	case !sameView || isDue && !bytes.Equal(grid.Picture, p.states):
		p.earlier, p.states = p.states, p.earlier
		p.states = append(p.states[:0], grid.Picture...)
		if p.colors, p.covers, p.began = colors, grid.Covers, now; p.raw || !sameView {
			p.earlier = append(p.earlier[:0], p.states...)
		}
	case !p.fading:
		return &p.Picture
	}
	share := min(float64(now.Sub(p.began))/float64(blendTime), 1)
	p.fading = share < 1 && !p.raw
	p.draw(grid.Pixels, either(p.raw, 1, share))
	return &p.Picture
}

// draw mixes a share of the present states' colours with the rest of the earlier ones'.
func (p *gridPicture) draw(size image.Point, share float64) {
	scaled := func(by float64, alpha uint8) (packed [len(p.colors)]uint32) {
		for state, c := range p.colors {
			packed[state] = binary.LittleEndian.Uint32([]byte{uint8(by * float64(c.R)), uint8(by * float64(c.G)), uint8(by * float64(c.B)), alpha})
		}
		return packed
	}
	present, earlier, pixels := scaled(share, 0xff), scaled(1-share, 0), p.Edit(size)
	for i, state := range p.states {
		binary.LittleEndian.PutUint32(pixels[4*i:], present[state]+earlier[p.earlier[i]])
	}
}
