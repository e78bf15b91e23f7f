package chaos

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"math"
)

// maxPhotoPixels is lower than MaxCells because decoders take up to eight bytes a pixel.
const maxPhotoPixels = MaxCells / 2

func decodePNG(data []byte) (*Image, error) {
	photo, err := decodePhoto("PNG", data, png.DecodeConfig, png.Decode)
	if err != nil {
		return nil, err
	}
	return toGrey(photo, exifOrientation(pngExif(data))), nil
}

func decodeJPEG(data []byte) (*Image, error) {
	photo, err := decodePhoto("JPEG", data, jpeg.DecodeConfig, jpeg.Decode)
	if err != nil {
		return nil, err
	}
	return toGrey(photo, exifOrientation(jpegExif(data))), nil
}

func decodePhoto(
	format string, data []byte,
	measure func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error),
) (image.Image, error) {
	config, err := measure(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("the %s image cannot be read: %w", format, err)
	}
	if err := checkImageSize(config.Width, config.Height, maxPhotoPixels); err != nil {
		return nil, err
	}
	photo, err := decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("the %s image cannot be read: %w", format, err)
	}
	return photo, nil
}

// toGrey turns a photo upright and keeps its brightness. What is transparent is
// black, unless the whole picture would then be: a black drawing lies on white.
func toGrey(photo image.Image, turn orientation) *Image {
	bounds := photo.Bounds()
	im := &Image{width: bounds.Dx(), height: bounds.Dy(), white: math.MaxUint16}
	if turn.transpose {
		im.width, im.height = im.height, im.width
	}
	im.raster = make([]uint8, im.rasterSize())
	pixel := pixelReader(photo)
	paint := func(backdrop int) (brightest int) {
		for y := range bounds.Dy() {
			for x := range bounds.Dx() {
				c := pixel(bounds.Min.X+x, bounds.Min.Y+y)
				value := min(luma(c)+backdrop*int(math.MaxUint16-c.A), im.white)
				im.set(turn.place(x, y, im.width, im.height), value)
				brightest = max(brightest, value)
			}
		}
		return brightest
	}
	if paint(0) == 0 {
		paint(1)
	}
	return im
}

// pixelReader avoids At where it can, since that allocates for every pixel.
func pixelReader(photo image.Image) func(x, y int) color.RGBA64 {
	if direct, ok := photo.(image.RGBA64Image); ok {
		return direct.RGBA64At
	}
	return func(x, y int) color.RGBA64 { return color.RGBA64Model.Convert(photo.At(x, y)).(color.RGBA64) }
}

// luma weighs the colours as ITU-R BT.601 does.
func luma(c color.RGBA64) int { return (299*int(c.R) + 587*int(c.G) + 114*int(c.B) + 500) / 1000 }
