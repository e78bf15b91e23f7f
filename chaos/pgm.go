package chaos

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// WritePGM writes the cells as a binary PGM image whose maxval is States-1, so
// that DecodeImage and Fill restore them exactly.
func (g *Grid) WritePGM(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	fmt.Fprintf(out, "P5\n%d %d\n%d\n", g.width, g.height, g.law.States-1)
	for y := range g.height {
		if _, err := out.Write(g.Row(y)); err != nil {
			return err
		}
	}
	return out.Flush()
}

var errPGMCutShort = errors.New("the PGM image is cut short")

// decodePGM reads an image that starts with P2 (plain) or P5 (binary).
func decodePGM(data []byte) (*Image, error) {
	text := pgmText(data[2:])
	im := &Image{mayHoldStates: true}
	var err error
	if im.width, err = text.number("width"); err != nil {
		return nil, err
	}
	if im.height, err = text.number("height"); err != nil {
		return nil, err
	}
	if im.white, err = text.number("maxval"); err != nil {
		return nil, err
	}
	if im.white < 1 || im.white > math.MaxUint16 {
		return nil, fmt.Errorf("the PGM image's maxval is %d; it must be from 1 to %d", im.white, math.MaxUint16)
	}
	if err := checkImageSize(im.width, im.height, MaxCells); err != nil {
		return nil, err
	}
	if data[1] == '2' {
		err = im.readPlain(text)
	} else {
		err = im.readBinary(text)
	}
	if err != nil {
		return nil, err
	}
	return im, nil
}

func (im *Image) readPlain(text pgmText) error {
	pixels := im.width * im.height
	if len(text) < 2*pixels {
		return errPGMCutShort
	}
	im.raster = make([]uint8, im.rasterSize())
	for i := range pixels {
		value, err := text.number("pixel")
		if err != nil {
			return err
		}
		if value > im.white {
			return im.tooBright(i, value)
		}
		im.set(i, value)
	}
	if _, err := text.number("pixel"); err == nil {
		return fmt.Errorf("the PGM image has more pixels than the %dx%d of its header", im.width, im.height)
	}
	return nil
}

func (im *Image) readBinary(text pgmText) error {
	// One white space character ends the header, but programs on Windows write
	// two. The file's length tells that from a first pixel of 10.
	size := im.rasterSize()
	text.skipComment()
	if len(text) >= size+2 && bytes.HasPrefix(text, []byte("\r\n")) {
		text = text[1:]
	}
	if len(text) <= size {
		return errPGMCutShort
	}
	im.raster = bytes.Clone(text[1 : 1+size])
	for i := range im.width * im.height {
		if value := im.at(i); value > im.white {
			return im.tooBright(i, value)
		}
	}
	return nil
}

func (im *Image) tooBright(i, value int) error {
	return fmt.Errorf("the PGM image's pixel at (%d, %d) is %d, above its maxval of %d", i%im.width, i/im.width, value, im.white)
}

// pgmText is the unread part of a PGM file.
type pgmText []byte

func (t *pgmText) number(name string) (int, error) {
	for t.skipComment(); len(*t) > 0 && isSpace((*t)[0]); t.skipComment() {
		*t = (*t)[1:]
	}
	if len(*t) == 0 {
		return 0, errPGMCutShort
	}
	end := 0
	for end < len(*t) && !isSpace((*t)[end]) && (*t)[end] != '#' {
		end++
	}
	word := (*t)[:end]
	*t = (*t)[end:]
	value, err := strconv.ParseUint(string(word), 10, 31)
	if err != nil {
		return 0, fmt.Errorf("the PGM image has %.20q where its %s should be", word, name)
	}
	return int(value), nil
}

// skipComment moves to the end of the line if a comment starts here.
func (t *pgmText) skipComment() {
	if len(*t) == 0 || (*t)[0] != '#' {
		return
	}
	end := bytes.IndexAny(*t, "\r\n")
	if end < 0 {
		end = len(*t)
	}
	*t = (*t)[end:]
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
