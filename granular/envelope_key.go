package granular

// Short grains spend more on setting their envelope up than on its frames, and
// a stream of them often has the same one throughout. So once an outline has
// come mouldRun times in a row, each renderer works out its gains only once.
// The sound is the same to the bit either way.
const envelopeKeyRun = 4

// An envelopeKey names one run of grains with the same outline, or is 0.
type envelopeKey uint64

// fitter fits contours to grains, and notices when they repeat.
type fitter struct {
	contour      Contour
	length, lead float64
	outline      outline
	run          int
	envelopeKeys envelopeKey // the latest
}

// fit is outline.fit. Its result holds until the next call.
func (f *fitter) fit(c *Contour, length, lead float64, frames int) (*outline, envelopeKey) {
	if length != f.length || lead != f.lead || *c != f.contour {
		f.contour, f.length, f.lead, f.run = *c, length, lead, 0
		f.outline.fit(c, length, lead, frames)
	}
	switch f.run++; {
	case f.run < envelopeKeyRun || frames > pieceFrames:
		return &f.outline, 0
	case f.run == envelopeKeyRun:
		f.envelopeKeys++
	}
	return &f.outline, f.envelopeKeys
}

// cachedGains returns the gains of a voice that has an envelope key, from its first frame on.
func (r *renderer) cachedGains(v *voice) []float32 {
	if r.envelopeKey != v.envelopeKey {
		for i := range r.gains {
			r.gains[i] = 1
		}
		r.shape(&v.outline, r.gains, 0, v.frames)
		copy(r.gains, r.shaped)
		r.envelopeKey = v.envelopeKey
	}
	return r.gains
}
