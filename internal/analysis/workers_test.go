package analysis

import (
	"slices"
	"testing"
)

func TestWorkersChangeNothing(t *testing.T) {
	sound, _, _ := mix{16000, 1, []tone{{0.2, 0.8, 500, 600, 0.3}}, []float64{0.5}, 0.3, 0.002}.make()
	sound.Channels = append(sound.Channels, slices.Clone(sound.Channels[0]))
	slices.Reverse(sound.Channels[1])
	one, three := analyze(t, sound, nil), analyze(t, sound, func(s *Settings) { s.Workers = 3 })
	for channel := range sound.Channels {
		if !slices.Equal(one.Sines.Channels[channel], three.Sines.Channels[channel]) || !slices.Equal(one.Background.Channels[channel], three.Background.Channels[channel]) {
			t.Errorf("channel %d differs", channel)
		}
	}
}
