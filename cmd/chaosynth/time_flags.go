package main

import (
	"cmp"
	"errors"
	"math"
	"time"

	"github.com/chaosynth/chaosynth/internal/patch"
)

// durationFlag is a time as a patch spells it, where there is no tempo for a note value.
type durationFlag time.Duration

// newDurationFlag gives a variable its default, and returns a flag that sets it.
func newDurationFlag(variable *time.Duration, usual time.Duration) *durationFlag {
	*variable = usual
	return (*durationFlag)(variable)
}

func (f *durationFlag) Type() string { return "duration" }

func (f *durationFlag) String() string {
	if *f == 0 {
		return "0" // which the help does not print as a default
	}
	return time.Duration(*f).String()
}

func (f *durationFlag) Set(text string) error {
	length, ok := patch.ParseTime(text)
	if !ok || length.IsNoteValue() {
		return errors.New("it takes a time with its unit, as in 50ms or 1.5s")
	}
	*f = durationFlag(toDuration(length.Seconds(0)))
	return nil
}

// musicalTimeFlag is a time that may also be a note value.
type musicalTimeFlag struct {
	text   string
	length patch.Time
}

func (f *musicalTimeFlag) Type() string { return "duration" }

func (f *musicalTimeFlag) String() string { return cmp.Or(f.text, "0") }

func (f *musicalTimeFlag) Set(text string) error {
	var ok bool
	if f.length, ok = patch.ParseTime(text); !ok {
		return errors.New(`it takes a time with its unit or a note value, as in 30s or "8 bars"`)
	}
	f.text = text
	return nil
}

// at returns the time at a patch's tempo.
func (f *musicalTimeFlag) at(p *patch.Patch) time.Duration {
	return toDuration(f.length.Seconds(patch.Tempo.Value(p)))
}

// toDuration stops at a century either way, which is beyond every flag's range, so that it cannot overflow.
func toDuration(seconds float64) time.Duration {
	const century = 100 * 365 * 24 * 60 * 60
	return time.Duration(math.Round(max(-century, min(seconds, century)) * float64(time.Second)))
}
