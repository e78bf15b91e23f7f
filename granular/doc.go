// Package granular is the grain core: a Pool that renders sampled grains, the
// sources they read, the envelopes that shape them and the speaker layouts
// that place them.
//
// A caller decides when a Grain starts and with what values, gives it to
// Pool.Start, and calls Pool.Render for each block. A Stretcher does the
// deciding for one use: making a sound longer without changing its pitch.
//
// Time is counted in frames. Sound is planar float32, one slice per channel,
// with full scale at 1. Angles are degrees clockwise from the front.
package granular
