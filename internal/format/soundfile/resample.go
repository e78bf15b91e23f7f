package soundfile

import (
	"fmt"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/dsp/resample"
)

const maxDecimation = 1024

// Resample returns the sound at another rate, with the same pitch, no delay, and
// the same length to the nearest frame. At the sound's own rate it returns s.
func Resample(s *Sound, rate int) (*Sound, error) {
	if rate == s.Rate {
		return s, nil
	}
	if err := checkLayout(rate, len(s.Channels)); err != nil {
		return nil, err
	}
	if s.Rate > rate*maxDecimation || s.Rate < 1 {
		return nil, fmt.Errorf("cannot resample from %d Hz to %d Hz", s.Rate, rate)
	}
	frames := (int64(s.Frames())*int64(rate) + int64(s.Rate)/2) / int64(s.Rate)
	frames = max(frames, min(int64(s.Frames()), 1))
	if err := checkLength(frames, rate, len(s.Channels)); err != nil {
		return nil, fmt.Errorf("cannot resample the sound: %w", err)
	}
	channels := planar.Make(len(s.Channels), int(frames))
	resample.Convert(channels, s.Channels, s.Rate, rate)
	return &Sound{Rate: rate, Channels: channels, Form: s.Form, Warnings: s.Warnings}, nil
}
