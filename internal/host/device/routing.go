package device

import (
	"math/bits"
	"slices"

	"github.com/jfreymuth/pulse/proto"

	"github.com/chaosynth/chaosynth/granular"
)

// routing is how a stream's channels meet those of a sound server's device.
type routing struct {
	positions proto.ChannelMap // of the stream's channels
	exact     bool             // the server must not mix them into other positions
}

func (r routing) equal(other routing) bool {
	return r.exact == other.exact && slices.Equal(r.positions, other.positions)
}

// frontRouting places one or two channels. The server mixes by the names of
// positions, so stereo on a device with no left and right would be silent. It takes the first two channels there.
func frontRouting(channels int, device proto.ChannelMap) routing {
	left, right, mono := byte(proto.ChannelFrontLeft), byte(proto.ChannelFrontRight), byte(proto.ChannelMono)
	switch {
	case channels == 1:
		return routing{positions: proto.ChannelMap{mono}}
	case slices.Contains(device, left) && slices.Contains(device, right), slices.Equal(device, proto.ChannelMap{mono}):
		return routing{positions: proto.ChannelMap{left, right}}
	case len(device) < 2:
		return routing{positions: proto.ChannelMap{mono, mono}}
	}
	return routing{positions: device[:2], exact: true}
}

// wavePositions are the server's names for the first bits of a WAVE channel mask, the best first.
// Many 5.1 devices call their surround speakers the sides.
var wavePositions = [][]byte{
	{proto.ChannelFrontLeft}, {proto.ChannelFrontRight}, {proto.ChannelFrontCenter}, {proto.ChannelLFE},
	{proto.ChannelRearLeft, proto.ChannelLeftSide}, {proto.ChannelRearRight, proto.ChannelRightSide},
}

// sinkRouting sends named speakers to their places if the sink has them all,
// and otherwise channel n to the sink's channel n.
func sinkRouting(layout *granular.Layout, sink proto.ChannelMap) routing {
	channels := streamChannels(layout, len(sink))
	if channels <= 2 {
		return frontRouting(channels, sink)
	}
	var positions proto.ChannelMap
	for mask := layout.Mask(); mask != 0; mask &= mask - 1 {
		names := wavePositions[bits.TrailingZeros32(mask)]
		if found := slices.IndexFunc(names, func(name byte) bool { return slices.Contains(sink, name) }); found >= 0 {
			positions = append(positions, names[found])
		}
	}
	if len(positions) < channels {
		positions = sink[:channels]
	}
	return routing{positions: positions, exact: true}
}
