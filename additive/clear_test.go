package additive_test

import (
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
)

func TestAClearedSynthSoundsAsANewOne(t *testing.T) {
	mono, _ := granular.NewLayout(1)
	synth, err := additive.New(additive.Config{Rate: 8000, Layout: mono, Partials: 1, Particles: 1, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer synth.Close()
	var takes [2][]float32
	for take := range takes {
		takes[take] = make([]float32, 100)
		synth.Start(additive.Particle{Onset: int64(100 * take), Length: 1000, Partials: []additive.Partial{{Frequency: 333, Amplitude: 1}}})
		synth.Mix(takes[take:take+1], int64(100*take))
		synth.Clear()
	}
	if !slices.Equal(takes[0], takes[1]) || slices.Max(takes[0]) == 0 {
		t.Errorf("after Clear the sound is %v, want %v", takes[1], takes[0])
	}
}
