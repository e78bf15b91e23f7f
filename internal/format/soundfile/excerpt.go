package soundfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// MaxExcerptSamples is the most that is analysed at once, counting all channels.
// An analysis holds its sound about seven times over, which is then 1.4 GB.
const MaxExcerptSamples = 50_000_000

// ErrLongExcerpt is wrapped by the error for more than MaxExcerptSamples.
var ErrLongExcerpt = errors.New("it is too long to analyse at once")

// CheckExcerpt refuses more than MaxExcerptSamples.
func CheckExcerpt(frames int64, rate, channels int) error {
	if most := int64(MaxExcerptSamples / channels); frames > most {
		return fmt.Errorf("%w: the limit is %d million samples, or %.1f minutes of this sound", ErrLongExcerpt, MaxExcerptSamples/1_000_000, float64(most)/float64(rate)/60)
	}
	return nil
}

// ReadExcerpt is ReadContext that holds no more than MaxExcerptSamples. Of a
// longer file it returns only the part between two times, and true. A to of 0 is the end.
func ReadExcerpt(ctx context.Context, fsys files.System, path string, from, to time.Duration) (sound *Sound, isPart bool, err error) {
	var cut bool
	sound, err = whileOpen(ctx, fsys, path, func(r *Reader) (sound *Sound, err error) {
		sound, cut, err = r.readExcerpt(from, to)
		return sound, err
	})
	if err != nil {
		return nil, false, err
	}
	return sound, cut, nil
}

func (r *Reader) readExcerpt(from, to time.Duration) (sound *Sound, isPart bool, err error) {
	first, end := int64(math.Round(from.Seconds()*float64(r.Rate))), int64(math.Round(to.Seconds()*float64(r.Rate)))
	if to == 0 {
		end = math.MaxInt64
	}
	check := func(frames int64) error { return CheckExcerpt(frames, r.Rate, r.Channels) }
	held := r.expectedFrames
	if isPart = check(held) != nil; isPart {
		held = min(end, held) - first
	}
	if err := check(held); err != nil {
		return nil, false, fmt.Errorf("%s: %w", r.name, err)
	}
	sound = r.newSound(held)
	for ; err == nil && (!isPart || r.frames < end); err = check(int64(sound.Frames())) {
		start := r.frames
		packet, err := r.nextPacket()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, false, err
		}
		if !isPart && check(r.frames) != nil { // the header did not tell
			isPart = true
			for channel, samples := range sound.Channels {
				sound.Channels[channel] = samples[:copy(samples, within(samples, 0, first, end))]
			}
		}
		for channel, samples := range packet {
			if isPart {
				samples = within(samples, start, first, end)
			}
			sound.Channels[channel] = append(sound.Channels[channel], samples...)
		}
	}
	if err == nil && sound.Frames() == 0 {
		err = fmt.Errorf("it has no sound from %v on", from)
	}
	if err != nil {
		return nil, false, fmt.Errorf("%s: %w", r.name, err)
	}
	sound.Warnings = r.Warnings()
	return sound, isPart, nil
}

// within returns those of some samples, which begin at frame start, that lie from first up to end.
func within(samples []float32, start, first, end int64) []float32 {
	index := func(frame int64) int64 { return min(max(frame-start, 0), int64(len(samples))) }
	return samples[index(first):index(max(first, end))]
}
