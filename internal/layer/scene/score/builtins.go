package score

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"

	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

// Items of work, which is about what each costs beside the steps that it counts as.
const pathWork, timeWork, driverWork, settingByteWork = 500, 200, 10, 20

// maxKnownTimes is how many parsed times a run remembers.
const maxKnownTimes = 1000

var cueBytes = int64(reflect.TypeFor[Cue]().Size())

// call is the arguments of one call of a builtin.
type call struct {
	name   string
	args   starlark.Tuple
	kwargs []starlark.Tuple
}

func (c call) unpack(pairs ...any) error {
	return starlark.UnpackArgs(c.name, c.args, c.kwargs, pairs...)
}

func (r *run) builtins() starlark.StringDict {
	names := starlark.StringDict{"math": starmath.Module, "rate": starlark.MakeInt(patch.OutputRate.Int(r.Patch))}
	for name, body := range map[string]func(call) (starlark.Value, error){
		"play": r.play, "stop": r.stop, "set": r.set, "wait": r.wait, "spawn": r.spawnCall, "random": r.draw, "choice": r.choose,
		"now": func(c call) (starlark.Value, error) { return starlark.Float(r.now), c.unpack() },
	} {
		names[name] = starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
			if name != "spawn" && name != "choice" { // the others quote a wrong argument
				r.checkQuotable(args, kwargs)
			}
			if err := r.meter.Err(); err != nil {
				return nil, err
			}
			return body(call{name, args, kwargs})
		})
	}
	return names
}

// checkQuotable charges for the arguments that could be long as text.
func (r *run) checkQuotable(args starlark.Tuple, kwargs []starlark.Tuple) {
	check := func(value starlark.Value) {
		if _, isFloat := value.(starlark.Float); !isFloat {
			r.meter.Text(value)
		}
	}
	for _, value := range args {
		check(value)
	}
	for _, pair := range kwargs {
		check(pair[1])
	}
}

// number is an argument that takes an int or a float.
type number float64

// Unpack implements starlark.Unpacker.
func (n *number) Unpack(value starlark.Value) error {
	float, ok := starlark.AsFloat(value)
	if !ok || math.IsNaN(float) || math.IsInf(float, 0) {
		return fmt.Errorf("got %s, want a number", value)
	}
	*n = number(float)
	return nil
}

// seconds is an argument that takes a number of seconds, or a time as a patch spells it.
type seconds struct {
	run   *run
	value float64
}

// Unpack implements starlark.Unpacker.
func (s *seconds) Unpack(value starlark.Value) error {
	var ok bool
	if text, isText := starlark.AsString(value); isText {
		s.value, ok = s.run.parseTime(text)
	} else {
		s.value, ok = starlark.AsFloat(value)
	}
	if !ok || !(s.value >= 0 && s.value <= 1e9) {
		return fmt.Errorf(`got %s, want seconds from 0 on, or a time such as "250ms" or "1/8"`, value)
	}
	return nil
}

// parseTime returns the seconds of a time at the patch's tempo.
func (r *run) parseTime(text string) (float64, bool) {
	length, ok := r.times[text]
	if !ok {
		r.meter.Charge(timeWork + settingByteWork*int64(len(text)))
		if len(text) > maxSettingBytes {
			return 0, false
		}
		if length, ok = patch.ParseTime(text); ok && len(r.times) < maxKnownTimes {
			r.times[text] = length
		}
	}
	r.UsesTempo = r.UsesTempo || length.IsNoteValue()
	return length.Seconds(patch.Tempo.Value(r.Patch)), ok
}

func inRange(key *patch.Param, value float64) error {
	if value < key.Min || value > key.Max {
		return fmt.Errorf("%s = %v is not allowed; it takes %s to %s", key.Name(), value, key.Format(key.Min), key.Format(key.Max))
	}
	return nil
}

func (r *run) add(cue Cue) error {
	if r.usage().cues >= maxCues {
		return fmt.Errorf("the script passed the limit of %d calls of play and set at %.6gs; if it never waits, call wait(SECONDS) in its loop", maxCues, r.now)
	}
	cue.At = r.now
	r.Cues = append(r.Cues, cue)
	r.meter.Exempt = int64(cap(r.Cues)) * cueBytes
	return nil
}

// play returns the cue's index, which stop takes.
func (r *run) play(c call) (starlark.Value, error) {
	var name string
	duration := seconds{run: r}
	gain, pan, stretch, pitch := number(0), number(0), number(1), number(0)
	if err := c.unpack("template", &name, "gain?", &gain, "pan?", &pan, "time?", &stretch, "pitch?", &pitch, "duration??", &duration); err != nil {
		return nil, err
	}
	part, known := r.parts[name]
	if !known {
		r.meter.Charge(pathWork)
		found, notice, err := r.Patch.FindPart(name, r.Dir)
		if err != nil {
			return nil, errors.New(err.Error()) // its place is the script's, not the patch's
		}
		if notice != "" && len(r.Printed) < maxPrinted {
			r.Printed = append(r.Printed, r.Name+": "+notice)
		}
		part, r.parts[name] = found, found
	}
	cue, keys := patch.Cue{Part: part, Gain: float64(gain), Pan: float64(pan), Time: float64(stretch), Pitch: float64(pitch), Duration: duration.value}, patch.ScriptShaping
	return starlark.MakeInt(len(r.Cues)), cmp.Or(
		inRange(keys.Gain.Param, cue.Gain), inRange(keys.Pan.Param, cue.Pan), inRange(keys.Time.Param, cue.Time), inRange(keys.Pitch.Param, cue.Pitch),
		r.add(Cue{Cue: cue}))
}

func (r *run) stop(c call) (starlark.Value, error) {
	var index int
	if err := c.unpack("playing", &index); err != nil || index < 0 || index >= len(r.Cues) || r.Cues[index].Key != nil {
		return nil, errors.New("stop takes what play returned")
	}
	cue := &r.Cues[index]
	if elapsed := max(r.now-cue.At, 1e-9); cue.Duration == 0 || elapsed < cue.Duration {
		cue.Duration = elapsed
	}
	return starlark.None, nil
}

func (r *run) set(c call) (starlark.Value, error) {
	var name string
	var value starlark.Value
	if err := c.unpack("key", &name, "value", &value); err != nil {
		return nil, err
	}
	key, err := r.settable(name)
	if err != nil {
		return nil, err
	}
	driver, err := r.driver(key, value)
	if err != nil {
		return nil, err
	}
	return starlark.None, r.add(Cue{Key: key, Driver: driver})
}

// chargePatch charges for going through the whole patch.
func (r *run) chargePatch() bool {
	if r.patchWork == 0 {
		r.patchWork = int64(len(r.Patch.TOML("")) + driverWork*len(r.Patch.Drivers()))
	}
	return r.meter.Charge(r.patchWork)
}

// settable returns the key of a name, if a script may set it.
func (r *run) settable(name string) (*patch.Param, error) {
	if key := r.keys[name]; key != nil {
		return key, nil
	}
	if !r.chargePatch() {
		return nil, r.meter.Err()
	}
	key, err := r.Patch.Find(name)
	if err != nil {
		return nil, errors.New(err.Error())
	}
	switch table := key.Table(); {
	case !key.Drivable():
		return nil, fmt.Errorf("a script cannot set %s; it sets live numbers, which are the keys that take a driver", name)
	case !r.Patch.Has(table):
		return nil, fmt.Errorf("the patch has no [%s]; add that table to set %s", table.Name, name)
	case key == patch.GridTick.Param && patch.Duration.Of(r.Patch).Ticks > 0:
		return nil, errors.New("a script cannot set grid.tick while the duration is counted in ticks; give it as a time")
	case table == patch.Grid && !r.Patch.UsesGrid():
		return nil, fmt.Errorf("nothing in the patch follows the grid; add [particles] or a grid driver to hear %s", name)
	}
	r.keys[name] = key
	return key, nil
}

// driver reads a number, or a string that holds a value as a patch spells it.
func (r *run) driver(key *patch.Param, value starlark.Value) (*modulation.Driver, error) {
	text, isText := starlark.AsString(value)
	if !isText {
		var n number
		if err := n.Unpack(value); err != nil {
			return nil, fmt.Errorf("set: %w or a string", err)
		}
		if key.Whole {
			n = number(math.Round(float64(n)))
		}
		return &modulation.Driver{Value: float64(n)}, inRange(key, float64(n))
	}
	setting := patch.Setting{Key: key.Key, Value: text}
	if driver := r.drivers[setting]; driver != nil {
		return driver, nil
	}
	r.current.thread.Steps += 1000 // about what parsing costs
	if len(text) > maxSettingBytes {
		return nil, fmt.Errorf("set: a value is longer than the limit of %d bytes", maxSettingBytes)
	}
	if !r.chargePatch() || !r.meter.Charge(settingByteWork*int64(len(text))) {
		return nil, r.meter.Err()
	}
	changed, err := r.Patch.With(setting)
	if err != nil {
		return nil, errors.New(err.Error())
	}
	r.UsesTempo = r.UsesTempo || changed.HasNoteValue(key)
	driver := changed.Drivers()[key.Slot().Index]
	isPlain := driver.Form == modulation.Constant && !patch.Number{Key: patch.Key[*modulation.Driver]{Param: key}}.IsAuto(changed)
	if key.Table().Role != patch.Named && !isPlain {
		return nil, fmt.Errorf("outside the scene, a script sets %s only to a plain value", key.Key)
	}
	driver.Walk(func(d *modulation.Driver) {
		followsLevels := d.Form == modulation.Region || d.Form == modulation.EachRegion
		switch {
		case (followsLevels || d.Form == modulation.Histogram) && !r.chargePatch():
			err = r.meter.Err()
		case d.Form == modulation.Computed:
			err = errors.New("a script cannot compute one key from another; use arithmetic in the script")
		case followsLevels && !r.Patch.UsesLevels(), d.Form == modulation.Histogram && !r.Patch.Uses(modulation.Histogram):
			err = errors.New("a script can set a grid driver only if the patch has one of its kind, since the grid is not read otherwise")
		}
	})
	r.drivers[setting] = driver
	return driver, err
}

func (r *run) wait(c call) (starlark.Value, error) {
	length := seconds{run: r}
	if err := c.unpack("seconds", &length); err != nil {
		return nil, err
	}
	if !r.current.yield(length.value) {
		return nil, errors.New("the script was followed no further")
	}
	return starlark.None, nil
}

func (r *run) spawnCall(c call) (starlark.Value, error) {
	if len(c.args) == 0 {
		return nil, errors.New("spawn takes a function, and then its arguments")
	}
	if len(r.waiting) >= maxStrands {
		return nil, fmt.Errorf("up to %d functions can run at once", maxStrands)
	}
	// The interpreter reuses the memory of a builtin's arguments.
	args := append(starlark.Tuple(nil), c.args...)
	r.current.thread.Steps += 200 // about what a coroutine costs
	r.spawn(func(thread *starlark.Thread) error {
		_, err := starlark.Call(thread, args[0], args[1:], c.kwargs)
		return err
	})
	return starlark.None, nil
}

func (r *run) draw(c call) (starlark.Value, error) {
	low, high := number(0), number(1)
	if err := c.unpack("low?", &low, "high?", &high); err != nil {
		return nil, err
	}
	return starlark.Float(float64(low) + float64(high-low)*r.random.Float64()), nil
}

func (r *run) choose(c call) (starlark.Value, error) {
	if len(c.args) == 1 {
		if list, ok := c.args[0].(starlark.Indexable); ok && list.Len() > 0 {
			return list.Index(r.random.IntN(list.Len())), nil
		}
	}
	return nil, errors.New("choice takes a list that is not empty")
}
