// Package soundfile reads and writes sound files as planar float32 blocks, in
// which full scale is 1. The files that it writes carry the patch that made them.
package soundfile

import (
	"fmt"
	"io"
)

// Limits on the files that are read and written.
const (
	MaxChannels = 64
	MaxRate     = 1_536_000 // Hz
)

// UnknownFrames is the length of a recording or stream that has not ended.
const UnknownFrames = -1

// Format is the form in which samples are written.
type Format int

// The integer formats clip at full scale, and every format writes NaN as 0.
const (
	S16 Format = iota // 16-bit integers with triangular dither
	S24               // 24-bit integers
	F32               // 32-bit floats, which keep values beyond full scale
)

var formatNames = [...]string{S16: "s16", S24: "s24", F32: "f32"}

// ParseFormat is the inverse of String.
func ParseFormat(name string) (Format, error) {
	for format, known := range formatNames {
		if name == known {
			return Format(format), nil
		}
	}
	return 0, fmt.Errorf("unknown sample format %q: use s16, s24 or f32", name)
}

func (f Format) String() string { return formatNames[f] }

func (f Format) sampleBytes() int { return [...]int{S16: 2, S24: 3, F32: 4}[f] }

// Spec describes a file to write.
type Spec struct {
	Rate, Channels int
	Mask           uint32 // WAVE_FORMAT_EXTENSIBLE speaker bits; 0 assigns none
	Format         Format
	Frames         int64  // or UnknownFrames
	Loop           bool   // the file marks all its frames as a loop
	Seed           uint64 // of the dither
	Patch          string // carried in the file unless empty
	Take           string // likewise
}

func (s Spec) check() error {
	switch {
	case s.Format < S16 || s.Format > F32:
		return fmt.Errorf("unknown sample format %d", int(s.Format))
	case s.Frames < UnknownFrames || s.Frames > 1<<52:
		return fmt.Errorf("a sound file cannot hold %d frames", s.Frames)
	case len(s.Take) > MaxTakeBytes:
		return fmt.Errorf("the take has %d bytes, and a sound file carries at most %d", len(s.Take), MaxTakeBytes)
	case len(s.Patch) > MaxPatchBytes:
		return fmt.Errorf("the patch has %d bytes, and a sound file carries at most %d", len(s.Patch), MaxPatchBytes)
	}
	return checkLayout(s.Rate, s.Channels)
}

func checkLayout(rate, channels int) error {
	switch {
	case rate < 1 || rate > MaxRate:
		return fmt.Errorf("a sample rate of %d Hz is outside 1 to %d", rate, MaxRate)
	case channels < 1 || channels > MaxChannels:
		return fmt.Errorf("%d channels is outside 1 to %d", channels, MaxChannels)
	}
	return nil
}

// checkBlock reports whether block may follow the frames written so far.
func (s Spec) checkBlock(block [][]float32, written int64) error {
	if len(block) != s.Channels {
		return fmt.Errorf("a block has %d channels and the file %d", len(block), s.Channels)
	}
	for _, channel := range block {
		if len(channel) != len(block[0]) {
			return fmt.Errorf("a block has channels of %d and %d frames", len(block[0]), len(channel))
		}
	}
	if s.Frames != UnknownFrames && written+int64(len(block[0])) > s.Frames {
		return fmt.Errorf("the sound is longer than the %d frames announced", s.Frames)
	}
	return nil
}

func (s Spec) frameBytes() int { return s.Channels * s.Format.sampleBytes() }

// Writer encodes a sound. Its bytes do not depend on how the sound is cut into blocks.
type Writer interface {
	// Write appends a block: one slice per channel, all of one length.
	Write(block [][]float32) error
	// Close completes the file and leaves the underlying writer open.
	Close() error
}

// rewinder goes back to correct a header, where the output allows it.
type rewinder struct {
	out   io.WriteSeeker // nil for a pipe
	start int64
}

func newRewinder(w io.Writer) rewinder {
	if out, ok := w.(io.WriteSeeker); ok {
		if start, err := out.Seek(0, io.SeekCurrent); err == nil {
			return rewinder{out, start}
		}
	}
	return rewinder{}
}

func (r rewinder) possible() bool { return r.out != nil }

// overwrite replaces bytes at an offset in the file and returns to where it was.
func (r rewinder) overwrite(offset int64, data []byte) error {
	position, err := r.out.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	if _, err := r.out.Seek(r.start+offset, io.SeekStart); err != nil {
		return err
	}
	if _, err := r.out.Write(data); err != nil {
		return err
	}
	_, err = r.out.Seek(position, io.SeekStart)
	return err
}

// checkStreamed reports a header that went down a pipe and turned out untrue.
func (s Spec) checkStreamed(written int64) error {
	if s.Frames != UnknownFrames && written != s.Frames {
		return fmt.Errorf("the sound ended after %d of the %d frames announced", written, s.Frames)
	}
	return nil
}
