package modulation

import "math"

// Slot identifies a parameter and the values that it may take.
type Slot struct {
	Index    int
	Salt     Stream // from the key, so that adding parameters changes no sound
	Min, Max float64
	Whole    bool
}

// Grain identifies one occasion of drawing. Parameters drawn for the same
// Grain belong together, and drawing again gives the same value.
type Grain struct {
	// Serial counts a layer's grains. Modulo the number of regions it is the
	// grain's region, and modulo a list's length its entry.
	Serial uint64
	// Seconds is the grain's onset since the patch began.
	Seconds float64
}

// Clock takes a player's pauses out of the time that drivers follow. Its zero value has none.
type Clock struct {
	Behind float64 // the seconds of the pauses so far
	Held   bool
	HeldAt float64 // seconds
}

func (c *Clock) at(grain Grain) float64 {
	if c.Held {
		return c.HeldAt
	}
	return max(grain.Seconds-c.Behind, 0)
}

// Evaluator draws values for one goroutine. It never allocates.
type Evaluator struct {
	Drivers  []*Driver // by slot
	Levels   []float64 // each region's level from 0 to 1, in the current tick
	Filled   []float64 // the same, each within the region's own recent range
	Shares   []float64 // each state's share of the grid, in the current tick
	Clock    Clock
	Controls *Controls // nil when nobody plays
	Traces   Traces    // nil when nobody watches

	seed   Stream
	orbits [][1 << MaxDepth]orbit // by slot, then by place in the tree of drivers
}

// NewEvaluator returns an evaluator for drivers, which may later be replaced by as many others.
func NewEvaluator(seed uint64, drivers []*Driver) *Evaluator {
	return &Evaluator{Drivers: drivers, seed: Stream(seed).Branch(0), orbits: make([][1 << MaxDepth]orbit, len(drivers))}
}

// Draw returns a parameter's value for a grain, within the slot's range.
func (e *Evaluator) Draw(slot *Slot, grain Grain) float64 {
	driver := e.Drivers[slot.Index]
	if driver.Form == Constant {
		return driver.Value
	}
	value := e.value(driver, slot, 1, grain)
	if slot.Whole {
		value = math.Round(value)
	}
	if !(value > slot.Min && value < slot.Max) { // rare, and min and max are slow
		if math.IsNaN(value) {
			value = 0
		}
		value = min(max(value, slot.Min), slot.Max)
	}
	if e.Traces != nil {
		e.Traces[slot.Index].add(value)
	}
	return value
}

// value evaluates one node of a tree of drivers, numbered as in a binary heap.
func (e *Evaluator) value(d *Driver, slot *Slot, node int, grain Grain) float64 {
	switch d.Form {
	case Constant:
		return d.Value
	case Listed:
		return d.List[grain.Serial%uint64(len(d.List))]
	case Ramp:
		return d.ramp(e.Clock.at(grain))
	case Computed:
		other := e.Draw(&d.Other, grain)
		if d.Power != 1 {
			other = math.Pow(math.Abs(other), d.Power)
		}
		return d.Plus + d.Times*other
	}
	low, high := d.Min.Value, d.Max.Value
	if d.Min.Form != Constant || d.Max.Form != Constant {
		low, high = e.value(d.Min, slot, 2*node, grain), e.value(d.Max, slot, 2*node+1, grain)
	}
	return d.between(low, high, e.place(d, slot, node, grain))
}

// place is where between Min and Max the driver stands, from 0 to 1.
func (e *Evaluator) place(d *Driver, slot *Slot, node int, grain Grain) float64 {
	stream := (e.seed ^ slot.Salt).Branch(uint64(node))
	switch d.Form {
	case Weighted:
		return d.weighted(e.Clock.at(grain), stream.Branch(grain.Serial))
	case Histogram:
		return pickShare(e.Shares, stream.At(grain.Serial))
	case LFO:
		return d.wave(e.Clock.at(grain), stream)
	case Logistic, Gingerbread:
		return e.orbits[slot.Index][node].place(d, grain.Serial, stream)
	case Region:
		return e.level(d, uint64(d.Index))
	case EachRegion:
		return e.level(d, grain.Serial)
	case Controller:
		return e.Controls.Controller(d.Index)
	case Input:
		return e.Controls.InputLevel()
	}
	return stream.At(grain.Serial)
}

func (e *Evaluator) level(d *Driver, region uint64) float64 {
	levels := e.Levels
	if d.Fill {
		levels = e.Filled
	}
	if len(levels) == 0 {
		return 0
	}
	return levels[region%uint64(len(levels))]
}
