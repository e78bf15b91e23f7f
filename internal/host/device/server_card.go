package device

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jfreymuth/pulse/proto"
)

// latencyInterval is how often the server is asked what is being heard, which
// also shows whether it still answers.
const latencyInterval = 100 * time.Millisecond

const (
	requestsInBuffer = 7
	growthStep       = 25 * time.Millisecond
)

var (
	errLost    = errors.New("the device has gone away")
	errRefused = errors.New("the sound server refuses")
)

// movedError ends a stream that the server has moved to a sink for which its channels are wrong.
type movedError struct {
	sink string // "" if it is the default
}

func (movedError) Error() string { return "the sound has moved to a device with other channels" }

// serverCard is a playback stream of a sound server.
type serverCard struct {
	server   *server
	stream   uint32
	config   Config
	packer   *packer
	routing  routing
	dropouts *atomic.Int64

	wanted  atomic.Int64 // bytes
	asked   chan struct{}
	start   sharedTime
	movedTo atomic.Pointer[string] // a sink that poll has still to look at
	ending  atomic.Bool            // running out of sound is no dropout

	alive   context.Context
	lose    context.CancelCauseFunc
	polling sync.WaitGroup
}

// openServerCard plays on a sink, or for "" on the default.
func openServerCard(config Config, sink string, dropouts *atomic.Int64) (card, error) {
	c := &serverCard{config: config, dropouts: dropouts, asked: make(chan struct{}, 1)}
	c.alive, c.lose = context.WithCancelCause(context.Background())
	var err error
	if c.server, err = dial(c.receive); err != nil {
		c.lose(errLost)
		return nil, err
	}
	if err := c.createStream(sink); err != nil {
		c.lose(errLost)
		c.close()
		return nil, err
	}
	c.start.store(time.Now().Add(config.Buffer / 2))
	c.polling.Go(c.poll)
	return c, nil
}

func (c *serverCard) createStream(name string) error {
	config := c.config
	sink, err := c.server.sink(name)
	if err != nil {
		return err
	}
	c.packer, c.routing = newPacker(config.Layout, len(sink.ChannelMap)), sinkRouting(config.Layout, sink.ChannelMap)
	request := config.Buffer / requestsInBuffer
	var reply proto.CreatePlaybackStreamReply
	err = c.server.client.Request(&proto.CreatePlaybackStream{
		SampleSpec: proto.SampleSpec{Format: proto.FormatFloat32LE, Channels: byte(c.packer.channels), Rate: uint32(config.Rate)},
		ChannelMap: c.routing.positions, NoRemix: c.routing.exact,
		SinkIndex: proto.Undefined, SinkName: name,
		NoMove: config.Name != "", // a chosen device is waited for, and the default is followed

		// With early requests the sink holds one request, and the stream all the rest: what we can be late by.
		EarlyRequests: true, BufferTargetLength: c.bytesIn(config.Buffer - request), BufferMinimumRequest: c.bytesIn(request),
		BufferMaxLength: proto.Undefined, BufferPrebufferLength: proto.Undefined,
		ChannelVolumes: fullVolume(c.packer.channels), Properties: streamName(),
	}, &reply)
	if _, refused := errors.AsType[proto.Error](err); refused {
		return fmt.Errorf("%w %d channels at %d Hz", errRefused, c.packer.channels, config.Rate)
	}
	if reply.SinkName != sink.SinkName { // the server remembers where the user last put us
		c.movedTo.CompareAndSwap(nil, &reply.SinkName)
	}
	c.stream = reply.StreamIndex
	c.wanted.Add(int64(reply.Missing))
	return err
}

func (c *serverCard) bytesIn(d time.Duration) uint32 {
	return uint32(max(framesIn(d, c.config.Rate), 1)) * uint32(c.packer.frameBytes())
}

// lengthen lets the stream hold more than it was made for.
func (c *serverCard) lengthen(more time.Duration) {
	request := c.config.Buffer / requestsInBuffer
	// If the server refuses, the stream plays on as it was.
	_ = c.server.client.Request(&proto.SetPlaybackStreamBufferAttr{
		StreamIndex: c.stream, EarlyRequests: true,
		BufferTargetLength: c.bytesIn(c.config.Buffer + more - request), BufferMinimumRequest: c.bytesIn(request),
		BufferMaxLength: proto.Undefined, BufferPrebufferLength: proto.Undefined,
	}, nil)
}

func (c *serverCard) receive(message any) {
	switch message := message.(type) {
	case *proto.Request:
		c.wanted.Add(int64(message.Length))
		signal(c.asked)
	case *proto.Underflow:
		if !c.ending.Load() {
			c.dropouts.Add(1)
		}
	case *proto.PlaybackStreamMoved:
		c.movedTo.Store(&message.DestName)
	case *proto.ConnectionClosed, *proto.PlaybackStreamKilled:
		c.lose(errLost)
	}
}

func (c *serverCard) poll() {
	known, grown := c.dropouts.Load(), time.Duration(0)
	for sleep(c.alive, latencyInterval) {
		if dropouts := c.dropouts.Load(); dropouts > known && grown < c.config.Growth {
			known, grown = dropouts, min(grown+growthStep, c.config.Growth)
			c.lengthen(grown)
		}
		if sink := c.movedTo.Swap(nil); sink != nil {
			c.checkRouting(*sink)
		}
		var reply proto.GetPlaybackLatencyReply
		asked := time.Now()
		if err := c.server.client.Request(&proto.GetPlaybackLatency{StreamIndex: c.stream}, &reply); err != nil {
			c.lose(errLost)
			c.server.close() // frees a write that the server has stopped taking
			return
		}
		taken := durationOf(reply.ReadIndex/int64(c.packer.frameBytes()), c.config.Rate)
		answered := asked.Add(time.Since(asked) / 2)
		c.start.store(answered.Add(time.Duration(reply.Latency)*time.Microsecond - taken))
	}
}

// checkRouting ends the stream if one made for a sink would have other channels.
func (c *serverCard) checkRouting(name string) {
	sink, err := c.server.sink(name)
	if err != nil || sinkRouting(c.config.Layout, sink.ChannelMap).equal(c.routing) {
		return // a sink that has gone brings another move
	}
	if usual, err := c.server.sink(""); err == nil && usual.SinkName == name {
		name = ""
	}
	c.lose(movedError{name})
}

func (c *serverCard) await(ctx context.Context) (int, error) {
	for {
		if frames := int(c.wanted.Load()) / c.packer.frameBytes(); frames > 0 {
			return frames, nil
		}
		select {
		case <-c.asked:
		case <-c.alive.Done():
			return 0, context.Cause(c.alive)
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}

func (c *serverCard) write(block [][]float32) error {
	bytes := c.packer.pack(block)
	c.wanted.Add(-int64(len(bytes)))
	return c.server.client.Send(c.stream, bytes)
}

func (c *serverCard) epoch() time.Time { return c.start.load() }

// close lets the server play what it has been given.
func (c *serverCard) close() {
	if c.alive.Err() == nil {
		c.ending.Store(true)
		_ = c.server.client.Request(&proto.DrainPlaybackStream{StreamIndex: c.stream}, nil) // it ends either way
	}
	c.lose(errLost)
	c.server.close()
	c.polling.Wait()
}
