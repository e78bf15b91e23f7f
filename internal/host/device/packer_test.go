package device

import (
	"math"
	"slices"
	"testing"

	"github.com/jfreymuth/pulse/proto"

	"github.com/chaosynth/chaosynth/granular"
)

func layoutOf(t *testing.T, channels int) *granular.Layout {
	t.Helper()
	layout, err := granular.NewLayout(channels)
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

// folded returns the stereo frame for a sound at an angle.
func folded(layout *granular.Layout, degrees float64, level float32) (left, right float64) {
	gains := make([]float32, layout.Channels())
	layout.Place(gains, degrees, 1)
	block := make([][]float32, len(gains))
	for channel, gain := range gains {
		block[channel] = []float32{level * gain}
	}
	frame := (&unpacker{frameBytes: 2 * sampleBytes}).unpack(newPacker(layout, 2).pack(block))
	return float64(frame[0]), float64(frame[1])
}

func TestFoldingKeepsSidesAndLosesNoDirection(t *testing.T) {
	for _, layout := range []*granular.Layout{layoutOf(t, 4), layoutOf(t, 6), layoutOf(t, 8), layoutOf(t, 16), granular.AmbiX()} {
		for degrees := -180.0; degrees < 180; degrees += 15 {
			left, right := folded(layout, degrees, 0.1)
			side := math.Sin(degrees * math.Pi / 180)
			if level := math.Hypot(left, right); level < 0.07 || level > 0.15 || math.Abs(side) > 0.5 && side*(right-left) <= 0 {
				t.Errorf("%d channels at %v°: left %.3f, right %.3f", layout.Channels(), degrees, left, right)
			}
			if left, right := folded(layout, degrees, 4); max(left, right) > 1 {
				t.Errorf("%d channels at %v° fold to %g", layout.Channels(), degrees, max(left, right))
			}
		}
	}
}

func TestChannelsFindTheirSpeakers(t *testing.T) {
	const (
		left, right, centre, low = proto.ChannelFrontLeft, proto.ChannelFrontRight, proto.ChannelFrontCenter, proto.ChannelLFE
		rearLeft, rearRight      = proto.ChannelRearLeft, proto.ChannelRearRight
		sideLeft, sideRight      = proto.ChannelLeftSide, proto.ChannelRightSide
	)
	for name, c := range map[string]struct{ sink, want proto.ChannelMap }{
		"5.1 in ALSA's order":      {proto.ChannelMap{left, right, rearLeft, rearRight, centre, low}, proto.ChannelMap{left, right, centre, low, rearLeft, rearRight}},
		"quad on 5.1 with sides":   {proto.ChannelMap{left, right, centre, low, sideLeft, sideRight}, proto.ChannelMap{left, right, sideLeft, sideRight}},
		"quad on 7.1":              {proto.ChannelMap{left, right, centre, low, sideLeft, sideRight, rearLeft, rearRight}, proto.ChannelMap{left, right, rearLeft, rearRight}},
		"quad on numbered outputs": {proto.ChannelMap{12, 13, 14, 15, 16, 17}, proto.ChannelMap{12, 13, 14, 15}},
	} {
		if got := sinkRouting(layoutOf(t, len(c.want)), c.sink); !got.equal(routing{c.want, true}) {
			t.Errorf("%s has the routing %v", name, got)
		}
	}
}

func TestPacketsMayEndWithinAFrame(t *testing.T) {
	bytes := appendSample(appendSample(nil, 0.5), float32(math.Inf(1)))
	u := unpacker{frameBytes: len(bytes)}
	if early, whole := len(u.unpack(bytes[:5])), u.unpack(bytes[5:]); early != 0 || !slices.Equal(whole, []float32{0.5, 0}) {
		t.Errorf("%d samples came early, and then %v", early, whole)
	}
}
