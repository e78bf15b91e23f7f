package render

import "fmt"

// layoutNotices warns of a FLAC file whose channels other programs will take for cinema speakers.
func (j Job) layoutNotices() []string {
	layout := j.Patch.Layout()
	if extension(j.Sound) != ".flac" || layout.Channels() <= 2 || layout.Mask() != 0 {
		return nil
	}
	return []string{fmt.Sprintf("FLAC has no names for these %d channels, so players may take them for surround speakers "+
		"and one for the subwoofer; write a .wav for a ring, listed angles or AmbiX", layout.Channels())}
}
