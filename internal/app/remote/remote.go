// Package remote is remote control: it turns MIDI and OSC into edits and
// events, and sends the automaton's ticks out as OSC.
package remote

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/app/audition"
	"github.com/chaosynth/chaosynth/internal/app/editor"
	"github.com/chaosynth/chaosynth/internal/app/library"
	"github.com/chaosynth/chaosynth/internal/app/notices"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Remote may be used from any goroutine.
type Remote struct {
	editor   *editor.Editor
	library  *library.Library
	audition *audition.Player
	notices  *notices.Board

	servesOSC           atomic.Bool
	learning            atomic.Pointer[patch.Param]
	stopMIDI            atomic.Pointer[func()] // nil while there is no port
	programs            chan uint8             // asked for and not yet loaded
	oscDrops, midiDrops drops

	alive     context.Context
	stop      context.CancelFunc
	listeners sync.WaitGroup
}

// New returns a remote control that listens to nothing yet.
func New(ed *editor.Editor, l *library.Library, player *audition.Player, board *notices.Board) *Remote {
	r := &Remote{editor: ed, library: l, audition: player, notices: board, programs: make(chan uint8, 1)}
	r.alive, r.stop = context.WithCancel(context.Background())
	r.listeners.Go(r.loadPrograms)
	return r
}

// IsListening reports whether a MIDI port or OSC is open.
func (r *Remote) IsListening() bool { return r.servesOSC.Load() || r.stopMIDI.Load() != nil }

// Close stops listening, and reports what was dropped.
func (r *Remote) Close() {
	r.stop()
	r.listeners.Wait()
	r.reportDrops(0)
}
