// Package additive renders particles: grains whose content is a bank of sines.
//
// A [Synth] is given each [Particle] shortly before it is due, and adds the
// sound to the caller's buffers. Partial i of a particle continues partial i
// of the one before, in phase at the middle of their overlap, so a frequency
// that stays crossfades into one unbroken sine.
//
// Phase is a 64-bit integer fraction of a turn, exact at any frame. A particle
// is rendered in segments of up to 512 frames, counted from its own onset.
// In each, a sine is evaluated for the middle 32 frames and extended both ways
// by a two-term recurrence, at one multiply-add per vector. That is too short
// a way for rounding to build up: distortion stays under -90 dB.
//
// A [Ringer] renders damped sines, such as bubbles, with the same phases and cosine.
package additive
