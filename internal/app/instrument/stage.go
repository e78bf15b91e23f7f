package instrument

// Input is the live input. Any goroutine may ask how it is doing.
type Input interface {
	Channels() int
	Read(block [][]float32)
	Problem() string // "" if all is well
	HasEnded() bool
}

// InputMeter returns the input's peak, which falls slowly, with 1 as full
// scale, and whether there is an input.
func (in *Instrument) InputMeter() (peak float64, present bool) {
	return in.engine.InputPeak(), in.options.Input != nil
}

// StopEverything silences the output at once, ends every note and any morph, and
// stops what layers can stop. The silence lasts until StartAgain, an action, a
// note, the pedal or another patch.
func (in *Instrument) StopEverything() error {
	in.audio.stopped.Store(true)
	in.audition.stop()
	in.mu.Lock()
	in.morph = nil
	in.mu.Unlock()
	return in.engine.Halt()
}

// StartAgain ends the silence of StopEverything.
func (in *Instrument) StartAgain() { in.audio.stopped.Store(false) }

// IsStopped reports whether the silence of StopEverything lasts.
func (in *Instrument) IsStopped() bool { return in.audio.stopped.Load() }
