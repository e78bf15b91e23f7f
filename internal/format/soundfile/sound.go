package soundfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// MaxSamples is the most that a Sound holds, counting all channels: 2 GiB, or
// 93 minutes of stereo at 48 kHz. A Reader has no limit.
const MaxSamples = 1 << 29

// Sound is a whole recording in memory. Its samples are finite.
type Sound struct {
	Rate     int
	Channels [][]float32
	Form     string   // such as "WAV, 24-bit PCM"
	Warnings []string // each names the file
}

// Frames returns the length of each channel.
func (s *Sound) Frames() int { return len(s.Channels[0]) }

// Read decodes the file at path, or standard input if path is "-". It refuses
// a file that holds no sound.
func Read(fsys files.System, path string) (*Sound, error) {
	r, err := Open(fsys, path)
	if err != nil {
		return nil, err
	}
	return r.readAll()
}

func (r *Reader) readAll() (*Sound, error) {
	defer r.Close()
	if err := checkLength(r.expectedFrames, r.Rate, r.Channels); err != nil {
		return nil, cannotRead(r.name, err)
	}
	sound := r.newSound(r.expectedFrames)
	for {
		packet, err := r.nextPacket()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if err := checkLength(r.frames, r.Rate, r.Channels); err != nil {
			return nil, cannotRead(r.name, err)
		}
		for channel, samples := range packet {
			sound.Channels[channel] = append(sound.Channels[channel], samples...)
		}
	}
	sound.Warnings = r.Warnings()
	return sound, nil
}

// newSound returns an empty sound with room for some frames.
func (r *Reader) newSound(frames int64) *Sound {
	sound := &Sound{Rate: r.Rate, Channels: make([][]float32, r.Channels), Form: r.Form}
	for channel := range sound.Channels {
		// Silence compresses without limit, so a header's word alone reserves
		// no more than two samples for each byte of the file.
		sound.Channels[channel] = make([]float32, 0, max(0, min(frames, 2*r.input.size/int64(r.Channels))))
	}
	return sound
}

func checkLength(frames int64, rate, channels int) error {
	if most := int64(MaxSamples / channels); frames > most {
		return fmt.Errorf("it is longer than the limit, which is %.1f minutes for %d channels at %d Hz",
			float64(most)/float64(rate)/60, channels, rate)
	}
	return nil
}
