// Package score runs a Starlark script ahead of the sound, and returns what it
// starts and sets, and when. A script sees nothing but its own clock and
// random numbers, so running it early changes nothing.
package score

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/chaosynth/chaosynth/internal/layer/scene/score/meter"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// The limits of a script. Package meter has those of its values.
const (
	maxStepsAtOnce  = 2_000_000   // without the clock moving
	maxSteps        = 100_000_000 // for all the scripts that share a Usage
	maxCues         = 1_000_000   // likewise
	maxStrands      = 1024
	maxPrinted      = 20
	maxSettingBytes = 64 << 10
	maxLineBytes    = 1000 // of an error or a printed line

	// A script that outlasts the patch's duration is followed this much
	// further, for a player who lets it run on.
	spareSeconds, spareSteps, spareCues = 3600, 2_000_000, 20_000
)

// Script is a score's text and its surroundings.
type Script struct {
	Name string // for messages
	Dir  string // what its paths are relative to
	Text string

	Patch   *patch.Patch
	Seed    uint64
	Seconds float64 // how far it must be followed
}

// Usage is what the scripts of one patch have used of their common limits.
type Usage struct {
	steps uint64
	cues  int
	work  int64
}

// Cue starts a part or, if Key is not nil, gives that key a driver.
type Cue struct {
	patch.Cue
	Key    *patch.Param
	Driver *modulation.Driver
}

// Score is what a script did.
type Score struct {
	Cues []Cue // in order of time
	// Period is how far an unfinished script was followed, in seconds, and 0 if it ended.
	Period  float64
	Printed []string
	// UsesTempo says that the script gave a note value, so that the cues hold only at the patch's tempo.
	UsesTempo bool
}

// strand is one line of a script's execution. Strands take turns, in order of time.
type strand struct {
	thread *meter.Thread
	due    float64
	resume func() (wait float64, alive bool)
	stop   func()
	yield  func(wait float64) bool
	err    error
}

// run is a script under way.
type run struct {
	Script
	Score
	meter   meter.Meter
	earlier Usage // of the patch's other scripts
	random  *rand.Rand
	now     float64
	waiting []*strand // by the time that they are due, then by their turn
	current *strand

	steps, stepsAtOnce uint64
	patchWork          int64 // items, to go through the patch
	keys               map[string]*patch.Param
	parts              map[string]patch.Part
	times              map[string]patch.Time
	drivers            map[patch.Setting]*modulation.Driver
}

// Run follows a script to its end, or well past its Seconds, and adds to usage.
func Run(script Script, usage *Usage) (Score, error) {
	r := &run{
		Script: script, earlier: *usage, meter: meter.Meter{Work: usage.work}, random: rand.New(rand.NewPCG(script.Seed, 0)),
		keys: map[string]*patch.Param{}, parts: map[string]patch.Part{}, times: map[string]patch.Time{},
		drivers: map[patch.Setting]*modulation.Driver{},
	}
	options := &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true}
	program, names, err := r.meter.Compile(options, script.Name, script.Text, r.builtins())
	if err != nil {
		return Score{}, err
	}
	if program.NumLoads() > 0 {
		_, position := program.Load(0)
		return Score{}, fmt.Errorf("%s: a script cannot load files", position)
	}
	if strings.TrimSpace(script.Text) == "" {
		r.Printed = []string{script.Name + ": the script is empty"}
	}
	r.spawn(func(thread *starlark.Thread) error {
		_, err := program.Init(thread, names)
		return err
	})
	defer func() {
		for _, s := range r.waiting {
			s.stop()
		}
	}()
	for len(r.waiting) > 0 && !r.isFarEnough() {
		if err := r.turn(); err != nil {
			return Score{}, err
		}
	}
	if len(r.waiting) > 0 {
		r.Period = r.waiting[0].due
	}
	*usage = r.usage()
	return r.Score, nil
}

func (r *run) usage() Usage {
	return Usage{r.earlier.steps + r.steps, r.earlier.cues + len(r.Cues), r.meter.Work}
}

func (r *run) isFarEnough() bool {
	due, used := r.waiting[0].due, r.usage()
	isHalfUsed := used.steps > maxSteps/2 || used.cues > maxCues/2 || used.work > meter.MaxWork/2
	return due > max(r.now, r.Seconds) && (due > spareSeconds || r.steps > spareSteps || len(r.Cues) > spareCues || isHalfUsed)
}

func (r *run) spawn(body func(*starlark.Thread) error) {
	s := &strand{thread: new(meter.Thread)}
	s.thread.Print = func(_ *starlark.Thread, text string) {
		if len(r.Printed) < maxPrinted {
			r.Printed = append(r.Printed, fmt.Sprintf("%s at %.6gs: %s", r.Name, r.now, shorten(text)))
		}
	}
	s.thread.OnMaxSteps = func(thread *starlark.Thread) { thread.Cancel("step limit") }
	s.resume, s.stop = iter.Pull(func(yield func(float64) bool) {
		defer func() {
			if fault := recover(); fault != nil { // as when the bounds of a range overflow
				s.err = fmt.Errorf("the interpreter cannot run this script (%v)", fault)
			}
		}()
		s.yield = yield
		s.err = body(&s.thread.Thread)
	})
	r.schedule(s, r.now)
}

func (r *run) schedule(s *strand, due float64) {
	s.due = due
	at, _ := slices.BinarySearchFunc(r.waiting, due, func(other *strand, due float64) int { return cmp.Or(cmp.Compare(other.due, due), -1) })
	r.waiting = slices.Insert(r.waiting, at, s)
}

// turn runs the earliest strand until it waits or ends.
func (r *run) turn() error {
	s := r.waiting[0]
	if r.waiting = r.waiting[1:]; s.due > r.now {
		r.now, r.stepsAtOnce = s.due, 0
	}
	before := s.thread.ExecutionSteps()
	s.thread.SetMaxExecutionSteps(before + min(maxStepsAtOnce-r.stepsAtOnce, maxSteps-min(r.usage().steps, maxSteps-1)))
	r.current, r.meter.Thread = s, s.thread
	wait, alive := s.resume()
	const turnCost = 20 // steps, for the switch
	taken := s.thread.ExecutionSteps() - before + turnCost
	r.steps, r.stepsAtOnce = r.steps+taken, r.stepsAtOnce+taken
	r.meter.Stepped(taken)
	if alive {
		r.schedule(s, r.now+wait)
	}
	switch {
	case r.stepsAtOnce >= maxStepsAtOnce:
		return fmt.Errorf("%s: the script took %d steps at %.6gs and never waits; call wait(SECONDS) in its loop", r.place(s.err), maxStepsAtOnce, r.now)
	case r.usage().steps >= maxSteps:
		return fmt.Errorf("%s: the script passed the limit of %d steps at %.6gs; wait longer or shorten the duration", r.place(s.err), maxSteps, r.now)
	case r.meter.Err() != nil:
		return fmt.Errorf("%s: at %.6gs, %w", r.place(s.err), r.now, r.meter.Err())
	case s.err != nil:
		return fmt.Errorf("%s: %s", r.place(s.err), shorten(s.err.Error()))
	}
	return nil
}

// shorten cuts a line that a script has made.
func shorten(line string) string {
	if len(line) <= maxLineBytes {
		return line
	}
	return strings.ToValidUTF8(line[:maxLineBytes], "") + "..."
}

// place is the script's name, with the line at which err arose.
func (r *run) place(err error) string {
	if fault, ok := errors.AsType[*starlark.EvalError](err); ok {
		for _, frame := range slices.Backward(fault.CallStack) {
			if frame.Pos.Line > 0 {
				return fmt.Sprintf("%s:%d", r.Name, frame.Pos.Line)
			}
		}
	}
	return r.Name
}
