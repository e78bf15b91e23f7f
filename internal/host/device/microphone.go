package device

import (
	"context"
	"encoding/binary"
	"math"
	"sync/atomic"
	"time"

	"github.com/jfreymuth/pulse/proto"
)

// DefaultSource names the sound server's default source.
const DefaultSource = "default"

// sourcePatience is how long a source may bring nothing before it counts as gone.
const sourcePatience = 3 * time.Second

// Microphone is a source of a sound server.
type Microphone struct {
	Channels int // 1 or 2

	name     string
	rate     int
	fragment time.Duration
}

// FindMicrophone looks a source up. It will bring sound at a rate, a fragment at a time.
func FindMicrophone(name string, rate int, fragment time.Duration) (*Microphone, error) {
	s, err := dial(nil)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if name == DefaultSource {
		name = ""
	}
	source, err := s.source(name)
	if err != nil {
		return nil, err
	}
	// By its own name from now on: a default can pass to the speakers' monitor, and howl.
	return &Microphone{Channels: min(int(source.Channels), 2), name: source.SourceName, rate: rate, fragment: fragment}, nil
}

// Listen passes whole interleaved frames to receive, which must not wait, until
// ctx ends or the source cannot be had.
func (m *Microphone) Listen(ctx context.Context, receive func(samples []float32)) {
	ctx, lose := context.WithCancel(ctx)
	defer lose()
	var (
		flowing atomic.Bool
		frames  = unpacker{frameBytes: m.Channels * sampleBytes}
	)
	s, err := dial(func(message any) {
		switch message := message.(type) {
		case *proto.DataPacket:
			if ctx.Err() == nil {
				flowing.Store(true)
				receive(frames.unpack(message.Data))
			}
		case *proto.ConnectionClosed, *proto.RecordStreamKilled:
			lose()
		}
	})
	if err != nil {
		return
	}
	defer s.close()
	source, err := s.source(m.name) // it may have come back with other channels
	if err != nil {
		return
	}
	route := frontRouting(m.Channels, source.ChannelMap)
	err = s.client.Request(&proto.CreateRecordStream{
		SampleSpec: proto.SampleSpec{Format: proto.FormatFloat32LE, Channels: byte(m.Channels), Rate: uint32(m.rate)},
		ChannelMap: route.positions, NoRemix: route.exact,
		SourceIndex: proto.Undefined, SourceName: m.name, NoMove: true, DirectOnInputIndex: proto.Undefined,

		AdjustLatency: true, BufferFragSize: uint32(max(framesIn(m.fragment, m.rate), 1)) * uint32(frames.frameBytes), BufferMaxLength: proto.Undefined,
		ChannelVolumes: fullVolume(m.Channels), Properties: streamName(),
	}, &proto.CreateRecordStreamReply{})
	for flows := err == nil; flows && sleep(ctx, sourcePatience); {
		flows = flowing.Swap(false)
	}
}

// unpacker turns packets, which may end within a frame, into whole frames.
type unpacker struct {
	frameBytes int
	bytes      []byte
	samples    []float32
}

func (u *unpacker) unpack(packet []byte) []float32 {
	u.bytes, u.samples = append(u.bytes, packet...), u.samples[:0]
	whole := len(u.bytes) - len(u.bytes)%u.frameBytes
	for at := 0; at < whole; at += sampleBytes {
		sample := math.Float32frombits(binary.LittleEndian.Uint32(u.bytes[at:]))
		if math.IsNaN(float64(sample - sample)) { // not finite: it would stay in any feedback
			sample = 0
		}
		u.samples = append(u.samples, sample)
	}
	u.bytes = append(u.bytes[:0], u.bytes[whole:]...)
	return u.samples
}
