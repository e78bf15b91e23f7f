package stretch

import (
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/granular"
)

type gains = [granular.MaxChannels]float32

// place is somewhere that voices sound: a speaker, or for Ambisonics a corner
// of the room.
type place struct {
	gains   gains
	channel int // of the source
	speaker int // the channel of the routing's layout
	degrees float32
}

// routing sends the source's channels to places.
type routing struct {
	places      []place
	outputs     int
	layout      *granular.Layout // of the places
	channels    int              // of the source
	isAmbisonic bool
	// readsPerGrain is above 1 where the source's channels are folded into fewer.
	readsPerGrain int
	// By the source's channel: its gain in each output, and each output's in its feedback.
	sends, returns [granular.MaxChannels]gains

	pan    float64
	shares gains // of the grains, by speaker, at that pan
}

func newRouting(outputs *granular.Layout, channels int) *routing {
	s := &routing{layout: outputs, channels: channels, outputs: outputs.Channels(), readsPerGrain: 1, pan: math.NaN()}
	if s.isAmbisonic = len(outputs.Speakers()) == 0; s.isAmbisonic {
		s.layout, _ = granular.NewLayout(4) // quad exists
	}
	var spread gains
	s.layout.Place(spread[:], 0, 0)
	angles := s.layout.Speakers()
	for speaker := range s.layout.Channels() {
		p := place{channel: speaker % channels, speaker: speaker}
		switch {
		case spread[speaker] != 0:
			p.degrees = float32(angles[0])
			outputs.Place(p.gains[:], angles[0], 1)
			angles = angles[1:]
		case channels == outputs.Channels(): // a subwoofer plays only its own channel
			p.gains[speaker] = 1
		default:
			continue
		}
		s.places = append(s.places, p)
	}
	// More speakers than stereo or the source share its power.
	level := float32(min(1, math.Sqrt(float64(max(2, channels))/float64(len(s.places)))))
	for i := range s.places {
		p := &s.places[i]
		for output := range p.gains {
			p.gains[output] *= level
			s.sends[p.channel][output] += p.gains[output]
		}
		if channels > outputs.Channels() {
			p.channel, s.readsPerGrain = granular.EachChannel, channels
		}
	}
	s.findReturns()
	return s
}

// findReturns gives feedback a gain of 1 in power: the outputs that a channel
// is sent to carry unrelated grains.
func (s *routing) findReturns() {
	for channel, sends := range s.sends {
		power := 0.0
		for _, gain := range sends {
			power += math.Pow(float64(gain), 4)
		}
		for output, gain := range sends {
			if gain != 0 {
				s.returns[channel][output] = gain / float32(math.Sqrt(power))
			}
		}
	}
}

// everywhere stands for all places.
const everywhere = -1

// ownPlace returns the place that stretch.channels gives a harmonic, or everywhere. Channels past the
// last go round to the first, so that a patch for many speakers plays on few.
func (s *routing) ownPlace(channels []float64, harmonic int) int {
	channel := int(channels[harmonic%len(channels)])
	if channel == 0 {
		return everywhere
	}
	speaker := (channel - 1) % s.layout.Channels()
	return slices.IndexFunc(s.places, func(p place) bool { return p.speaker == speaker }) // a subwoofer may be no place
}

// placesOf counts the places that play a channel of the source.
func (s *routing) placesOf(channel int) (count int) {
	for i := range s.places {
		if s.places[i].channel == channel {
			count++
		}
	}
	return count
}

// share returns how many times its even share of the grains a place gets at a pan.
func (s *routing) share(index int, pan float64) float64 {
	if pan != s.pan {
		s.pan = pan
		s.layout.Pan(s.shares[:], pan)
	}
	gain := float64(s.shares[s.places[index].speaker])
	return gain * gain * float64(len(s.places))
}

// placeFor returns the place of a grain whose voice lives at home, so that each
// place gets its share while as many grains as possible stay at home. chance
// is from 0 to 1.
func (s *routing) placeFor(home int, pan, chance float64) int {
	stays := s.share(home, pan)
	if chance < stays {
		return home
	}
	var wanted [granular.MaxChannels]float64
	all := 0.0
	for i := range s.places {
		all += max(0, s.share(i, pan)-1)
		wanted[i] = all
	}
	drawn := all * (chance - stays) / (1 - stays)
	if chosen := slices.IndexFunc(wanted[:], func(upTo float64) bool { return drawn < upTo }); chosen >= 0 {
		return chosen
	}
	return home
}
