package instrument

// warnOfInfrasound tells the player once that the sound has DC or infrasound.
func (in *Instrument) warnOfInfrasound() {
	if in.warnedOfInfrasound.Load() {
		return
	}
	if warnings := in.engine.Infrasound(); len(warnings) > 0 && !in.warnedOfInfrasound.Swap(true) {
		in.notices.Warn(warnings[0])
	}
}
