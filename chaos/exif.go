package chaos

import (
	"bytes"
	"encoding/binary"
)

// orientation is how a stored picture is turned upright: transposed, then mirrored.
type orientation struct{ transpose, mirrorX, mirrorY bool }

// orientations is indexed by the value of the Exif tag.
var orientations = [...]orientation{
	2: {mirrorX: true},
	3: {mirrorX: true, mirrorY: true},
	4: {mirrorY: true},
	5: {transpose: true},
	6: {transpose: true, mirrorX: true},
	7: {transpose: true, mirrorX: true, mirrorY: true},
	8: {transpose: true, mirrorY: true},
}

// place returns the index of a stored pixel in an upright picture of the given size.
func (o orientation) place(x, y, width, height int) int {
	if o.transpose {
		x, y = y, x
	}
	if o.mirrorX {
		x = width - 1 - x
	}
	if o.mirrorY {
		y = height - 1 - y
	}
	return y*width + x
}

// exifOrientation reads the orientation from Exif data, which is laid out as a
// TIFF file. As in image viewers, missing or damaged data means upright.
func exifOrientation(tiff []byte) orientation {
	const headerSize, entrySize, orientationTag = 8, 12, 0x0112
	if len(tiff) < headerSize {
		return orientation{}
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := order.Uint32(tiff[4:])
	if int64(directory)+2 > int64(len(tiff)) {
		return orientation{}
	}
	entries := tiff[directory+2:]
	for left := order.Uint16(tiff[directory:]); left > 0 && len(entries) >= entrySize; left-- {
		if value := int(order.Uint16(entries[8:])); order.Uint16(entries) == orientationTag && value < len(orientations) {
			return orientations[value]
		}
		entries = entries[entrySize:]
	}
	return orientation{}
}

// jpegExif returns the Exif data of a JPEG file's APP1 segment, or nil.
func jpegExif(data []byte) []byte {
	const fill, app1, startOfScan = 0xff, 0xe1, 0xda
	for data = data[2:]; len(data) >= 4 && data[0] == fill && data[1] != startOfScan; {
		if data[1] == fill {
			data = data[1:]
			continue
		}
		end := 2 + int(binary.BigEndian.Uint16(data[2:]))
		if end < 4 || end > len(data) {
			break
		}
		if tiff, ok := bytes.CutPrefix(data[4:end], []byte("Exif\x00\x00")); ok && data[1] == app1 {
			return tiff
		}
		data = data[end:]
	}
	return nil
}

// pngExif returns the content of a PNG file's eXIf chunk, or nil.
func pngExif(data []byte) []byte {
	const signatureSize, framing = 8, 12 // a chunk is framed by its length, name and checksum
	for data = data[signatureSize:]; len(data) >= framing; {
		size := binary.BigEndian.Uint32(data)
		if int64(size) > int64(len(data)-framing) {
			break
		}
		if string(data[4:8]) == "eXIf" {
			return data[8:][:size]
		}
		data = data[framing+size:]
	}
	return nil
}
