// Package viewmodel is what the window asks of Chaosynth's own instrument beyond
// the public viewer.Instrument. One that is also a [Performer], an [Explorer],
// an [Analyst] or an [Arranger] gets the views and keys that go with that.
package viewmodel
