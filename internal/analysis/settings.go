package analysis

import (
	"fmt"
	"math"
	"time"
)

// MaxPeaks is the most peaks that a frame may give.
const MaxPeaks = 50

// Rectangle is a part of a spectrogram. A To or High of 0 means no limit.
type Rectangle struct {
	From, To  time.Duration
	Low, High float64 // Hz
}

// Settings steer an analysis.
type Settings struct {
	Rectangle

	// Window is the length of a frame, rounded to a power of two. 0 picks the
	// one whose tracks explain the sound best.
	Window time.Duration
	// Peaks is the most peaks that are taken from one frame.
	Peaks int
	// Threshold is the weakest peak, in dB from the strongest in the rectangle.
	Threshold float64
	// Prominence is how many dB a track must stand above the noise beside it, on average.
	Prominence float64
	// Sensitivity is the most semitones that a track may move from one frame to the next.
	Sensitivity float64
	// Gap is how long a track may be mute, and LeastLength how long it must
	// sound. If negative, they follow the window.
	Gap, LeastLength time.Duration
	// Group joins related tracks into events; otherwise each track is one.
	Group bool

	// Attack and Decay are the time constants of the envelope follower.
	Attack, Decay time.Duration
	// Rise is how many dB the envelope must climb at a transient's onset.
	Rise float64
	// TransientLength is the longest transient.
	TransientLength time.Duration

	// Seed decides the texture that fills the background's holes.
	Seed uint64
	// Workers is how many goroutines pick peaks and smooth channels; 0 is one. It does not change the result.
	Workers int
}

// DefaultSettings suit most recordings.
func DefaultSettings() Settings {
	return Settings{
		Peaks: 30, Threshold: -60, Prominence: 15, Sensitivity: 1, Gap: -1, LeastLength: -1, Group: true,
		Attack: time.Millisecond, Decay: 40 * time.Millisecond, Rise: 9, TransientLength: 500 * time.Millisecond,
		Seed: 1,
	}
}

// SettingError is a setting that is out of range, or that does not suit the sound.
type SettingError string

func (e SettingError) Error() string { return string(e) }

func wrong(format string, args ...any) error { return SettingError(fmt.Sprintf(format, args...)) }

// Check refuses settings that no sound could be analysed with.
func (s Settings) Check() error {
	switch {
	case s.To != 0 && s.To <= s.From:
		return wrong("the rectangle is empty: it runs from %v to %v", s.From, s.To)
	case s.High != 0 && s.High <= s.Low:
		return wrong("the rectangle is empty: it runs from %v Hz up to %v Hz", s.Low, s.High)
	}
	for _, setting := range s.Table() {
		if err := setting.check(); err != nil {
			return err
		}
	}
	return nil
}

func framesIn(d time.Duration, rate float64) int { return int(math.Round(d.Seconds() * rate)) }

// powerOf converts decibels to a ratio of powers.
func powerOf(decibels float64) float64 { return math.Pow(10, decibels/10) }
