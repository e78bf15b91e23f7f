// Package granular is the grain core: the envelopes that shape a grain and
// the speaker layouts that place it.
//
// Time is counted in frames. Sound is planar float32, one slice per channel,
// with full scale at 1. Angles are degrees clockwise from the front.
package granular
