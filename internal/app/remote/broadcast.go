package remote

import (
	"context"
	"errors"
	"io"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/rt/ring"
	"github.com/chaosynth/chaosynth/partition"
)

const (
	// broadcastInterval is how soon after a tick is heard it is sent.
	broadcastInterval = 2 * time.Millisecond
	// A broadcast has room for so many ticks, and values, between their making and their hearing.
	broadcastTicks, broadcastValues = 2048, 1 << 19
)

// Broadcast sends the regions' values over OSC as each tick is heard.
type Broadcast struct {
	ticks  *ring.Queue[sentTick]
	values *ring.Queue[float64] // each tick's frequencies, then its levels
	behind atomic.Bool          // a tick has found no room
}

type sentTick struct {
	index, frame        int64
	frequencies, levels int
}

// NewBroadcast returns a broadcast, and adds to an engine's options what feeds it.
func NewBroadcast(options *engine.Options) *Broadcast {
	b, other := &Broadcast{ticks: ring.New[sentTick](broadcastTicks), values: ring.New[float64](broadcastValues)}, options.OnTick
	options.Levels = true
	options.OnTick = func(tick *automaton.Tick, frame int64) {
		if b.add(tick, frame); other != nil {
			other(tick, frame)
		}
	}
	return b
}

// add runs on the audio path. A tick that finds no room is not sent.
func (b *Broadcast) add(tick *automaton.Tick, frame int64) {
	if b.ticks.Len() < broadcastTicks && b.values.Len()+len(tick.Frequencies)+len(tick.Levels) <= broadcastValues {
		b.values.Write(tick.Frequencies)
		b.values.Write(tick.Levels)
		b.ticks.Push(sentTick{tick.Index, frame, len(tick.Frequencies), len(tick.Levels)})
	} else {
		b.behind.Store(true)
	}
}

// Run sends each tick once the frame being heard has reached it, until ctx ends.
// It tells warn of each cause of lost ticks once.
func (b *Broadcast) Run(ctx context.Context, heard func() int64, to io.Writer, warn func(string)) {
	told := map[string]bool{}
	tell := func(cause string) {
		if !told[cause] {
			told[cause] = true
			warn("Some ticks were not sent over OSC: " + cause)
		}
	}
	ticker := time.NewTicker(broadcastInterval)
	defer ticker.Stop()
	var (
		packet  []byte
		numbers = make([]float64, partition.MaxRegions)
		bundle  = osc.Bundle{Messages: []osc.Message{{Address: "/tick"}, {Address: "/frequencies"}, {Address: "/levels"}}}
	)
	fill := func(message *osc.Message, count int) {
		message.Arguments = message.Arguments[:0]
		for _, number := range numbers[:b.values.Read(numbers[:count])] {
			message.Arguments = append(message.Arguments, osc.Argument{Number: number})
		}
	}
	for {
		tick, ok := b.ticks.Pop()
		for !ok || tick.frame > heard() {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if !ok {
				tick, ok = b.ticks.Pop()
			}
		}
		bundle.Messages[0].Arguments = append(bundle.Messages[0].Arguments[:0], osc.Argument{Kind: osc.Integer, Number: float64(tick.index)})
		fill(&bundle.Messages[1], tick.frequencies)
		fill(&bundle.Messages[2], tick.levels)
		packet = bundle.Append(packet[:0])
		if _, err := to.Write(packet); err != nil && !errors.Is(err, syscall.ECONNREFUSED) { // nobody need be listening
			tell(err.Error())
		}
		if b.behind.Load() {
			tell("they come too fast; lengthen grid.tick, or use fewer regions")
		}
	}
}
