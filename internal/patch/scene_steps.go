package patch

import "github.com/chaosynth/chaosynth/internal/patch/modulation"

// Stepped returns a copy in which a live number of a fixed table jumps to each
// of steps at its time. The copy is for playing: its text is that of p.
func (p *Patch) Stepped(key *Param, steps []modulation.Point) (*Patch, error) {
	before := p.drivers[key.slot.Index]
	if steps[0].Seconds > 0 && (before.Form != modulation.Constant || before == automatic) {
		return nil, p.wrong(key, "a script sets this key later, so it must begin as a plain number; write one here, or set it before the first wait")
	}
	ramp, held := &modulation.Driver{Form: modulation.Ramp}, before.Value
	for _, step := range steps {
		if step.Seconds > 0 {
			ramp.Points = append(ramp.Points, modulation.Point{Seconds: step.Seconds, Value: held})
		}
		ramp.Points, held = append(ramp.Points, step), step.Value
	}
	stepped := p.clone()
	stepped.entries[key.slot.Index] = &decoded[*modulation.Driver]{source: *p.written(key), value: ramp}
	stepped.drivers[key.slot.Index] = ramp
	return stepped, stepped.check()
}
