package video

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/lzw"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

const (
	gifSide      = 360
	gifIndexBits = 8
)

var errNoPictures = errors.New("the video has no pictures")

// gifWriter streams GIF89a; image/gif needs every picture in memory at once.
type gifWriter struct {
	out        *bufio.Writer // keeps the first error
	scaler     *scaler
	compressor lzw.Writer
	compressed bytes.Buffer
	pictures   int64
}

func newGIF(w io.Writer, spec Spec) *gifWriter {
	g := &gifWriter{out: bufio.NewWriterSize(w, 64<<10), scaler: newScaler(spec, cmp.Or(spec.Side, gifSide), 1)}
	const globalPaletteOf256, loopForever = "\xf7\x00\x00", "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
	header := append(g.appendSize([]byte("GIF89a")), globalPaletteOf256...)
	for _, c := range spec.Palette {
		header = append(header, c.R, c.G, c.B)
	}
	_, _ = g.out.Write(append(header, loopForever...))
	return g
}

func (g *gifWriter) appendSize(out []byte) []byte {
	out = binary.LittleEndian.AppendUint16(out, uint16(g.scaler.width))
	return binary.LittleEndian.AppendUint16(out, uint16(g.scaler.height))
}

// centiseconds returns when a picture appears. Rounding this, and not each
// delay, keeps a long GIF from drifting.
func (g *gifWriter) centiseconds(picture int64) int64 {
	fps := int64(g.scaler.spec.FPS)
	return (100*picture + fps/2) / fps
}

func (g *gifWriter) WritePicture(cells []uint8) error {
	pixels, err := g.scaler.scale(cells)
	if err != nil {
		return err
	}
	g.compressed.Reset()
	g.compressor.Reset(&g.compressed, lzw.LSB, gifIndexBits)
	_, err = g.compressor.Write(pixels)
	if err = errors.Join(err, g.compressor.Close()); err != nil {
		return err
	}
	const graphicControl, imageAtOrigin, maxSubBlock = "\x21\xf9\x04\x00", "\x2c\x00\x00\x00\x00", 255
	delay := g.centiseconds(g.pictures+1) - g.centiseconds(g.pictures)
	g.pictures++
	heading := append(binary.LittleEndian.AppendUint16([]byte(graphicControl), uint16(delay)), 0, 0)
	_, _ = g.out.Write(append(g.appendSize(append(heading, imageAtOrigin...)), 0, gifIndexBits))
	for subBlock := range slices.Chunk(g.compressed.Bytes(), maxSubBlock) {
		_ = g.out.WriteByte(byte(len(subBlock)))
		_, _ = g.out.Write(subBlock)
	}
	return g.out.WriteByte(0)
}

func (*gifWriter) WriteSound([][]float32) error { return nil }

func (g *gifWriter) Close() error {
	if g.pictures == 0 {
		return errNoPictures
	}
	const trailer = 0x3b
	_ = g.out.WriteByte(trailer)
	return g.out.Flush()
}

func (*gifWriter) Discard() {}
