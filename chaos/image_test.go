package chaos_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/chaosynth/chaosynth/chaos"
)

func filled(data []byte, width, height, states int) [][]uint8 {
	g := must(chaos.NewGrid(width, height, chaos.Law{States: states, R1: 1, R2: 1}, chaos.Auto))
	g.Fill(must(chaos.DecodeImage(data)))
	return cellsOf(g)
}

func TestPGMAsPeopleSaveIt(t *testing.T) {
	const (
		plain  = "P2\n# made in an editor\n3 3\n39\n10 13 32\n35 0 9\n39 1 2\n"
		raster = "\n\r #\x00\t\x27\x01\x02" // starts with what looks like white space and a comment
	)
	for name, file := range map[string]string{
		"plain":           plain,
		"no last newline": strings.TrimSpace(plain),
		"CRLF":            strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(plain, "\n", "\r"),
		"BOM":             "\ufeff" + plain,
		"UTF-16":          must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)),
		"binary":          "P5 3 3 39\n" + raster,
		"comments":        "P5#a\n3#b\n#c\n3 39#d\n" + raster,
		"binary CRLF":     "P5\r\n3 3\r\n39\r\n" + raster,
		"CRLF and more":   "P5\r\n3 3\r\n39\r\n" + raster + "\r\n",
		"binary CR":       "P5\r3 3\r39\r" + raster,
		"more after it":   "P5 3 3 39\n" + raster + "\n",
		"16 bits":         "P5 3 3 9984\n\n\x00\r\x00 \x00#\x00\x00\x00\t\x00\x27\x00\x01\x00\x02\x00",
		"plain 16 bits":   "P2 3 3 390 100 130 320 350 4 90 390 6 20",
	} {
		if got := filled([]byte(file), 3, 3, 40); !equalCells(got, [][]uint8{{10, 13, 32}, {35, 0, 9}, {39, 1, 2}}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestWrittenGridsAreRestored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := must(chaos.NewGrid(rapid.IntRange(3, 40).Draw(t, "width"), rapid.IntRange(3, 9).Draw(t, "height"), drawLaw(t), chaos.Auto))
		g.Randomize(rapid.Uint64().Draw(t, "seed"))
		var file bytes.Buffer
		check(g.WritePGM(&file))
		if got := filled(file.Bytes(), g.Width(), g.Height(), g.Law().States); !equalCells(got, cellsOf(g)) {
			t.Fatalf("got %v, want %v", got, cellsOf(g))
		}
	})
}

func TestScalingAveragesBrightnessButNotStates(t *testing.T) {
	const stripes = "P2 6 1 8  0 8 0 8 8 8"
	for _, c := range []struct {
		states int
		want   []uint8
	}{{9, []uint8{8, 8, 8}}, {5, []uint8{2, 2, 4}}, {5, []uint8{0, 0, 4, 4, 0, 0, 4, 4, 4, 4, 4, 4}}} {
		if got := filled([]byte(stripes), len(c.want), 3, c.states); !slices.Equal(got[2], c.want) {
			t.Errorf("%d states: got %v, want %v", c.states, got[2], c.want)
		}
	}
}

func pngOf(colours ...color.Color) []byte {
	picture := image.NewNRGBA(image.Rect(0, 0, len(colours), 1))
	for x, c := range colours {
		picture.Set(x, 0, c)
	}
	var file bytes.Buffer
	check(png.Encode(&file, picture))
	return file.Bytes()
}

func TestColourAndTransparency(t *testing.T) {
	for name, c := range map[string]struct {
		file []byte
		want []uint8
	}{
		"colours":       {pngOf(color.NRGBA{255, 0, 0, 255}, color.NRGBA{0, 255, 0, 255}, color.NRGBA{0, 0, 255, 255}), []uint8{30, 59, 11}},
		"white drawing": {pngOf(color.White, color.NRGBA{255, 255, 255, 51}, color.NRGBA{255, 255, 255, 0}), []uint8{100, 20, 0}},
		"black drawing": {pngOf(color.Black, color.NRGBA{A: 51}, color.Transparent), []uint8{0, 80, 100}},
		"all black":     {pngOf(color.Black), []uint8{0, 0, 0}},
	} {
		if got := filled(c.file, 3, 3, 101)[0]; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// cornered is 48x24, with a white top left corner and a grey top right one.
func cornered() image.Image {
	picture := image.NewGray(image.Rect(0, 0, 48, 24))
	for i := range 16 * 8 {
		picture.SetGray(i%16, i/16, color.Gray{255})
		picture.SetGray(32+i%16, i/16, color.Gray{128})
	}
	return picture
}

func exif(order binary.ByteOrder, mark string, orientation uint16) []byte {
	return must(binary.Append([]byte(mark), order, struct {
		Magic     uint16
		Directory uint32
		Entries   uint16
		Other     [12]byte
		Tag, Type uint16
		Count     uint32
		Value     [4]uint16 // padded, and followed by the end of the directories
	}{Magic: 42, Directory: 8, Entries: 2, Tag: 0x0112, Type: 3, Count: 1, Value: [4]uint16{orientation}}))
}

func turnedJPEG(orientation uint16) []byte {
	var file bytes.Buffer
	check(jpeg.Encode(&file, cornered(), nil))
	segment := append([]byte("Exif\x00\x00"), exif(binary.LittleEndian, "II", orientation)...)
	return slices.Insert(file.Bytes(), 2, append([]byte{0xff, 0xe1, 0, byte(len(segment) + 2)}, segment...)...)
}

func turnedPNG(orientation uint16) []byte {
	const afterHeader = 33
	var file bytes.Buffer
	check(png.Encode(&file, cornered()))
	return slices.Insert(file.Bytes(), afterHeader, pngChunk("eXIf", exif(binary.BigEndian, "MM", orientation))...)
}

func pngChunk(name string, content []byte) []byte {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(content))), []byte(name), content)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

func TestPhotosAreTurnedUpright(t *testing.T) {
	// The corners, from top left to bottom right in reading order. 9 is no orientation.
	for orientation, want := range map[uint16][4]uint8{
		1: {2, 1, 0, 0}, 2: {1, 2, 0, 0}, 3: {0, 0, 1, 2}, 4: {0, 0, 2, 1},
		5: {2, 0, 1, 0}, 6: {0, 2, 0, 1}, 7: {0, 1, 0, 2}, 8: {1, 0, 2, 0}, 9: {2, 1, 0, 0},
	} {
		for _, file := range [][]byte{turnedJPEG(orientation), turnedPNG(orientation)} {
			cells := filled(file, 3, 3, 3)
			width, height := must(chaos.DecodeImage(file)).Size()
			got := [4]uint8{cells[0][0], cells[0][2], cells[2][0], cells[2][2]}
			if tall := orientation >= 5 && orientation <= 8; got != want || tall != (height > width) {
				t.Errorf("%.4q, orientation %d: %dx%d with corners %v, want %v", file, orientation, width, height, got, want)
			}
		}
	}
}

func TestBadImagesAreRefusedBeforeAllocating(t *testing.T) {
	hugePNG := "\x89PNG\r\n\x1a\n" + string(pngChunk("IHDR", []byte{0, 0, 0x40, 0, 0, 0, 0x40, 0, 8, 0, 0, 0, 0}))
	for file, want := range map[string]string{
		"":                          "empty",
		"GIF89a":                    "not a PGM, PNG or JPEG",
		"P5 3":                      "cut short",
		"P5 2 2 9\n\x00\x00\x00":    "cut short",
		"P5 16000 16000 9\n":        "cut short",
		"P2 16000 16000 9 1":        "cut short",
		"P5 0 3 9\n":                "is 0x3",
		"P5 99999 99999 9\n":        "is 99999x99999",
		"P5 3 -3 9\n":               `"-3" where its height`,
		"P5 1 1 0\n\x00":            "maxval is 0",
		"P5 2 1 9\n\x00\x0a":        "(1, 0) is 10",
		"P2 1 2 9 0 265":            "(0, 1) is 265",
		"P2 1 1 9 0 1":              "more pixels than the 1x1",
		"P2 1 1 9 0.5":              `"0.5" where its pixel`,
		hugePNG:                     "is 16384x16384",
		string(turnedPNG(1)[:99]):   "PNG image cannot be read",
		string(turnedJPEG(1)[:300]): "JPEG image cannot be read",
	} {
		if allocated := bytesAllocated(func() {
			_, err := chaos.DecodeImage([]byte(file))
			wantError(t, err, want)
		}); allocated > 1<<20 {
			t.Errorf("%.20q: %d bytes were allocated", file, allocated)
		}
	}
}

func FuzzDecodeImage(f *testing.F) {
	for _, file := range [][]byte{turnedJPEG(6), turnedPNG(6), []byte("P2 2 1 9 0 9"), []byte("P5 1 1 999\n\x01\x01")} {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := chaos.DecodeImage(file); err != nil {
			return
		}
		if highest := slices.Max(slices.Concat(filled(file, 5, 3, 10)...)); highest > 9 {
			t.Errorf("a cell is in state %d of 10", highest)
		}
	})
}
