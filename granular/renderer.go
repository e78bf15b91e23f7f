package granular

import "math/bits"

const (
	// pieceFrames keeps a voice's passes within the first-level cache.
	pieceFrames = 512
	// windowFrames holds one vector at maxStride under the widest sinc.
	windowFrames = 8192
)

// renderer is one worker's scratch space. It takes a voice through the loops a
// piece at a time: read, filter, shape, mix.
type renderer struct {
	*loops
	signal, shaped []float32
	window         []float32 // source frames that do not lie in one piece
	gains          []float32 // of that key
	envelopeKey    envelopeKey
}

func newRenderer(l *loops) renderer {
	return renderer{
		loops:  l,
		signal: alignedFloats(pieceFrames + lanes),
		shaped: alignedFloats(pieceFrames + lanes),
		gains:  alignedFloats(pieceFrames + lanes),
		window: alignedFloats(windowFrames),
	}
}

// render adds the voice's frames from up to to into b, whose first frame is
// at origin on the pool's clock.
func (r *renderer) render(v *voice, b *bus, origin, from, to int64) {
	for from < to {
		position, step, straightFor := v.locate(from - v.first)
		frame, count := int(from-v.first), int(min(to-from, straightFor, pieceFrames))
		signal := r.read(v, position, step, count)
		if v.filtered {
			v.filter.Run(r.signal[:count], signal)
			signal = r.signal
		}
		shaped := r.shaped[:wholeVectors(count)]
		if v.envelopeKey != 0 {
			r.multiply(shaped, signal, r.cachedGains(v)[frame:])
		} else {
			r.shape(&v.outline, signal, frame, count)
		}
		if v.fadeEnd != 0 {
			r.ramp(shaped, shaped, &straight, float32(from-v.fadeEnd), -v.fadeSlope, 0)
		}
		if count < len(shaped) {
			*(*[lanes]float32)(r.shaped[count:]) = [lanes]float32{}
		}
		r.spread(v, shaped, b, int(from-origin))
		from += int64(count)
	}
}

// read returns count frames of the voice's source, and two vectors or less of
// anything after them.
func (r *renderer) read(v *voice, position, step int64, count int) []float32 {
	dst := r.signal[:wholeVectors(count)]
	switch {
	case v.source.isSine():
		r.sine(dst, uint32(position), uint32(step), &sineSeries)
	case step == wholeFrame && position%wholeFrame == 0:
		return r.fetch(v, position>>fractionBits, count+lanes)
	default:
		r.interpolate(v, dst, position, step)
	}
	return r.signal
}

func (r *renderer) interpolate(v *voice, dst []float32, position, step int64) {
	reach := cubicReach
	if v.sinc != nil {
		reach = v.sinc.taps / 2
	}
	last := position + int64(len(dst)-1)*step
	low := min(position, last)>>fractionBits - int64(reach)
	count := int(max(position, last)>>fractionBits-low) + reach + overread
	if count > windowFrames {
		half := wholeVectors(len(dst) / 2)
		r.interpolate(v, dst[:half], position, step)
		r.interpolate(v, dst[half:], position+int64(half)*step, step)
		return
	}
	src := r.fetch(v, low, count)
	position -= low << fractionBits
	switch {
	case v.twoPoint || (step == -wholeFrame && position%wholeFrame == 0):
		r.twoPoint(dst, src, position, step)
	case v.sinc != nil:
		r.sinc(dst, src, position, step, v.sinc.rows, v.sinc.taps, v.sinc.phaseBits)
	default:
		r.cubic(dst, src, position, step)
	}
}

func (r *renderer) fetch(v *voice, from int64, count int) []float32 {
	if frames := v.source.view(v.channel, from, count, v.loop); frames != nil {
		return frames
	}
	v.source.assemble(r.window[:count], v.channel, from, v.loop)
	return r.window[:count]
}

// shape sets r.shaped to signal under an outline. Each part may run
// past its end, where the next overwrites it.
func (r *renderer) shape(o *outline, signal []float32, frame, count int) {
	if o.table != nil {
		r.shapeByTable(o, frame, count)
		r.multiply(r.shaped[:wholeVectors(count)], signal, r.shaped)
		return
	}
	risen := max(0, min(o.risen-frame, count))
	falling := max(0, min(o.falling-frame, count))
	if risen > 0 {
		r.follow(&o.rise, r.shaped[:wholeVectors(risen)], signal, frame)
	}
	if risen < falling {
		copy(r.shaped[risen:falling], signal[risen:])
	}
	if falling < count {
		r.follow(&o.fall, r.shaped[falling:][:wholeVectors(count-falling)], signal[falling:], frame+falling)
	}
}

func (r *renderer) follow(p *ramp, dst, src []float32, frame int) {
	r.ramp(dst, src, p.curve, float32(frame-p.origin), p.slope, p.offset)
}

// shapeByTable sets r.shaped to the outline's table. Where the lanes past the
// grain's end would leave the table, the last frames are read one by one.
func (r *renderer) shapeByTable(o *outline, frame, count int) {
	at, whole := o.tableAt+int64(frame)*o.tableStep, wholeVectors(count)
	if last := (at + int64(whole)*o.tableStep) >> fractionBits; last < 1 || last+overread > int64(len(o.table.gains)) {
		whole = count &^ (lanes - 1)
	}
	if whole > 0 {
		r.twoPoint(r.shaped[:whole], o.table.gains, at, o.tableStep)
	}
	for i := whole; i < count; i++ {
		r.twoPoint(r.shaped[i:i+lanes], o.table.gains, at+int64(i)*o.tableStep, 0)
	}
}

// spread adds shaped to each of the voice's outputs, from frame at on.
func (r *renderer) spread(v *voice, shaped []float32, b *bus, at int) {
	for outputs := v.outputs; outputs != 0; outputs &= outputs - 1 {
		first := bits.TrailingZeros16(outputs)
		if outputs &= outputs - 1; outputs == 0 {
			r.mix(shaped, b.channels[first][at:], v.gains[first])
			return
		}
		second := bits.TrailingZeros16(outputs)
		r.mixPair(shaped, b.channels[first][at:], b.channels[second][at:], v.gains[first], v.gains[second])
	}
}
