package device

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/jfreymuth/pulse/proto"
)

// ErrNoServer says that neither PulseAudio nor PipeWire is running.
var ErrNoServer = errors.New("no PulseAudio or PipeWire server answers")

const serverTimeout = 3 * time.Second

// server is a connection to PulseAudio, or to PipeWire in its guise.
type server struct {
	client *proto.Client
	conn   net.Conn
}

// dial connects. The server's own messages go to receive, unless it is nil,
// on a goroutine that must not be kept waiting.
func dial(receive func(message any)) (*server, error) {
	client, conn, err := proto.Connect("")
	if err != nil || client == nil {
		return nil, ErrNoServer
	}
	client.SetTimeout(serverTimeout)
	client.Callback = receive
	name := proto.PropList{"application.name": proto.PropListString("Chaosynth")}
	if err := client.Request(&proto.SetClientName{Props: name}, &proto.SetClientNameReply{}); err != nil {
		conn.Close()
		return nil, ErrNoServer
	}
	return &server{client, conn}, nil
}

func (s *server) close() { s.conn.Close() }

// sink describes an output; "" is the default.
func (s *server) sink(name string) (*proto.GetSinkInfoReply, error) {
	var sink proto.GetSinkInfoReply
	err := s.client.Request(&proto.GetSinkInfo{SinkIndex: proto.Undefined, SinkName: name}, &sink)
	return &sink, named(name, err)
}

// source describes an input; "" is the default.
func (s *server) source(name string) (*proto.GetSourceInfoReply, error) {
	var source proto.GetSourceInfoReply
	err := s.client.Request(&proto.GetSourceInfo{SourceIndex: proto.Undefined, SourceName: name}, &source)
	return &source, named(name, err)
}

// named says which device the server refused.
func named(name string, err error) error {
	if _, refused := errors.AsType[proto.Error](err); !refused {
		return err
	}
	if name == "" {
		return errors.New("the sound server has no device")
	}
	return fmt.Errorf("%q: %w", name, ErrUnknown)
}

// fullVolume fills a field that the protocol demands; the server chooses the volume all the same.
func fullVolume(channels int) proto.ChannelVolumes {
	return slices.Repeat(proto.ChannelVolumes{proto.VolumeNorm}, channels)
}

func streamName() proto.PropList {
	return proto.PropList{"media.name": proto.PropListString("Chaosynth")}
}

// Info describes one of a sound server's devices.
type Info struct {
	Name, Description string
	Channels, Rate    int
	Input, Default    bool
}

// List returns the server's outputs and then its inputs.
func List() ([]Info, error) {
	s, err := dial(nil)
	if err != nil {
		return nil, err
	}
	defer s.close()
	var (
		about   proto.GetServerInfoReply
		sinks   proto.GetSinkInfoListReply
		sources proto.GetSourceInfoListReply
		devices []Info
	)
	err = errors.Join(
		s.client.Request(&proto.GetServerInfo{}, &about),
		s.client.Request(&proto.GetSinkInfoList{}, &sinks),
		s.client.Request(&proto.GetSourceInfoList{}, &sources))
	if err != nil {
		return nil, fmt.Errorf("the sound server did not list its devices: %w", err)
	}
	for _, d := range sinks {
		devices = append(devices, Info{d.SinkName, d.Device, int(d.Channels), int(d.Rate), false, d.SinkName == about.DefaultSinkName})
	}
	for _, d := range sources {
		devices = append(devices, Info{d.SourceName, d.Device, int(d.Channels), int(d.Rate), true, d.SourceName == about.DefaultSourceName})
	}
	return devices, nil
}
