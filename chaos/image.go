package chaos

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Image is a grey picture that a grid can start from.
type Image struct {
	width, height int
	white         int     // the value of the brightest possible pixel
	raster        []uint8 // as in PGM: two bytes a pixel, high byte first, if white is over 255
	mayHoldStates bool    // it was a PGM
}

// DecodeImage reads a PGM, PNG or JPEG image, which it tells apart by content.
// It refuses a PGM of more than MaxCells pixels, and other images of more than
// half as many, before it allocates them.
func DecodeImage(data []byte) (*Image, error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("the image is empty")
	case bytes.HasPrefix(data, []byte("\x89PNG\r\n\x1a\n")):
		return decodePNG(data)
	case bytes.HasPrefix(data, []byte("\xff\xd8")):
		return decodeJPEG(data)
	case bytes.HasPrefix(data, []byte("P2")), bytes.HasPrefix(data, []byte("P5")):
		return decodePGM(data)
	}
	// A plain PGM is text, which an editor may have saved with a byte order mark.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err == nil && bytes.HasPrefix(text, []byte("P2")) {
		return decodePGM(text)
	}
	return nil, errors.New("the image is not a PGM, PNG or JPEG file")
}

func checkImageSize(width, height, maxPixels int) error {
	if width < 1 || height < 1 || int64(width)*int64(height) > int64(maxPixels) {
		return fmt.Errorf("the image is %dx%d; it must have from 1 to %d pixels", width, height, maxPixels)
	}
	return nil
}

// Size is the image's width and height in pixels, once it is upright.
func (im *Image) Size() (w, h int) { return im.width, im.height }

func (im *Image) rasterSize() int {
	if im.white > math.MaxUint8 {
		return 2 * im.width * im.height
	}
	return im.width * im.height
}

func (im *Image) at(i int) int {
	if im.white > math.MaxUint8 {
		return int(binary.BigEndian.Uint16(im.raster[2*i:]))
	}
	return int(im.raster[i])
}

func (im *Image) set(i, value int) {
	if im.white > math.MaxUint8 {
		binary.BigEndian.PutUint16(im.raster[2*i:], uint16(value))
	} else {
		im.raster[i] = uint8(value)
	}
}

// Fill sets the cells from an image, stretched to the grid. A PGM whose maxval
// is States-1 holds states, and each cell takes the pixel at its centre. From
// any other image a cell takes the mean brightness of the pixels that it
// covers: black is quiescent and white is burned.
func (g *Grid) Fill(im *Image) {
	burned := g.law.States - 1
	holdsStates := im.mayHoldStates && im.white == burned
	for y := range g.height {
		row := g.row(g.now, y)
		top, bottom := pixelsUnder(y, g.height, im.height, holdsStates)
		if holdsStates && im.width == g.width {
			copy(row, im.raster[top*im.width:])
			continue
		}
		for x := range row {
			left, right := pixelsUnder(x, g.width, im.width, holdsStates)
			var sum int64
			for line := top; line < bottom; line++ {
				for i := left; i < right; i++ {
					sum += int64(im.at(line*im.width + i))
				}
			}
			full := int64((bottom-top)*(right-left)) * int64(im.white)
			row[x] = uint8((sum*int64(burned) + full/2) / full)
		}
	}
	g.edited.Store(true)
}

// pixelsUnder returns the pixels that a cell stands for along one axis.
func pixelsUnder(cell, cells, pixels int, centreOnly bool) (from, to int) {
	at := func(halfCells int) int { return int(int64(halfCells) * int64(pixels) / int64(2*cells)) }
	if centreOnly || pixels <= cells {
		from = at(2*cell + 1)
		return from, from + 1
	}
	return at(2 * cell), at(2*cell + 2)
}
