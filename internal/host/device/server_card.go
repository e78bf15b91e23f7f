package device

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jfreymuth/pulse/proto"

	"github.com/chaosynth/chaosynth/granular"
)

// latencyInterval is how often the server is asked what is being heard, which
// also shows whether it still answers.
const latencyInterval = 100 * time.Millisecond

const (
	requestsInBuffer = 7
	growthStep       = 25 * time.Millisecond
)

var errLost = errors.New("the device has gone away")

// serverCard is a playback stream of a sound server.
type serverCard struct {
	server   *server
	stream   uint32
	config   Config
	packer   *packer
	dropouts *atomic.Int64

	wanted atomic.Int64 // bytes
	asked  chan struct{}
	start  sharedTime
	ending atomic.Bool // running out of sound is no dropout

	alive   context.Context
	lose    context.CancelFunc
	polling sync.WaitGroup
}

func openServerCard(config Config, dropouts *atomic.Int64) (card, error) {
	c := &serverCard{config: config, dropouts: dropouts, asked: make(chan struct{}, 1)}
	c.alive, c.lose = context.WithCancel(context.Background())
	var err error
	if c.server, err = dial(c.receive); err != nil {
		c.lose()
		return nil, err
	}
	if err := c.createStream(); err != nil {
		c.lose()
		c.close()
		return nil, err
	}
	c.start.store(time.Now().Add(config.Buffer / 2))
	c.polling.Go(c.poll)
	return c, nil
}

func (c *serverCard) createStream() error {
	config := c.config
	sink, err := c.server.sink(config.Name)
	if err != nil {
		return err
	}
	c.packer = newPacker(config.Layout, int(sink.Channels))
	request := config.Buffer / requestsInBuffer
	var reply proto.CreatePlaybackStreamReply
	err = c.server.client.Request(&proto.CreatePlaybackStream{
		SampleSpec: proto.SampleSpec{Format: proto.FormatFloat32LE, Channels: byte(c.packer.channels), Rate: uint32(config.Rate)},
		ChannelMap: channelMap(config.Layout, c.packer.channels, sink.ChannelMap),
		SinkIndex:  proto.Undefined, SinkName: config.Name,
		NoMove:  config.Name != "", // a chosen device is waited for, and the default is followed
		NoRemix: c.packer.channels > 2,

		// With early requests the sink holds one request, and the stream all the rest: what we can be late by.
		EarlyRequests: true, BufferTargetLength: c.bytesIn(config.Buffer - request), BufferMinimumRequest: c.bytesIn(request),
		BufferMaxLength: proto.Undefined, BufferPrebufferLength: proto.Undefined,
		ChannelVolumes: fullVolume(c.packer.channels), Properties: streamName(),
	}, &reply)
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

// wavePositions are the server's names for the bits of a WAVE channel mask.
var wavePositions = []byte{
	proto.ChannelFrontLeft, proto.ChannelFrontRight, proto.ChannelFrontCenter, proto.ChannelLFE,
	proto.ChannelRearLeft, proto.ChannelRearRight, proto.ChannelLeftCenter, proto.ChannelRightCenter,
	proto.ChannelRearCenter, proto.ChannelLeftSide, proto.ChannelRightSide,
}

// channelMap sends named speakers to their places if the sink has them all,
// and otherwise channel n to the sink's channel n.
func channelMap(layout *granular.Layout, channels int, sink proto.ChannelMap) proto.ChannelMap {
	if channels <= 2 {
		return frontMap(channels)
	}
	var places proto.ChannelMap
	for mask := layout.Mask(); mask != 0; mask &= mask - 1 {
		if bit := bits.TrailingZeros32(mask); bit < len(wavePositions) && slices.Contains(sink, wavePositions[bit]) {
			places = append(places, wavePositions[bit])
		}
	}
	if len(places) == channels {
		return places
	}
	return sink[:channels]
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
	case *proto.ConnectionClosed, *proto.PlaybackStreamKilled:
		c.lose()
	}
}

func (c *serverCard) poll() {
	known, grown := c.dropouts.Load(), time.Duration(0)
	for sleep(c.alive, latencyInterval) {
		if dropouts := c.dropouts.Load(); dropouts > known && grown < c.config.Growth {
			known, grown = dropouts, min(grown+growthStep, c.config.Growth)
			c.lengthen(grown)
		}
		var reply proto.GetPlaybackLatencyReply
		asked := time.Now()
		if err := c.server.client.Request(&proto.GetPlaybackLatency{StreamIndex: c.stream}, &reply); err != nil {
			c.lose()
			c.server.close() // frees a write that the server has stopped taking
			return
		}
		taken := durationOf(reply.ReadIndex/int64(c.packer.frameBytes()), c.config.Rate)
		answered := asked.Add(time.Since(asked) / 2)
		c.start.store(answered.Add(time.Duration(reply.Latency)*time.Microsecond - taken))
	}
}

func (c *serverCard) await(ctx context.Context) (int, error) {
	for {
		if frames := int(c.wanted.Load()) / c.packer.frameBytes(); frames > 0 {
			return frames, nil
		}
		select {
		case <-c.asked:
		case <-c.alive.Done():
			return 0, errLost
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
	c.lose()
	c.server.close()
	c.polling.Wait()
}
