package additive_test

import (
	"fmt"
	"log"

	"github.com/chaosynth/chaosynth/additive"
	"github.com/chaosynth/chaosynth/granular"
)

// Two particles crossfade into one unbroken sine of 1 kHz.
func Example() {
	mono, err := granular.NewLayout(1)
	if err != nil {
		log.Fatal(err)
	}
	synth, err := additive.New(additive.Config{Rate: 12000, Layout: mono, Partials: 1, Particles: 2})
	if err != nil {
		log.Fatal(err)
	}
	defer synth.Close()

	for _, onset := range []int64{0, 400} {
		synth.Start(additive.Particle{
			Onset:    onset,
			Length:   500,
			Envelope: granular.Envelope{Attack: 100, Release: 100},
			Partials: []additive.Partial{{Frequency: 1000, Amplitude: 0.5}},
		})
	}
	out := [][]float32{make([]float32, 900)}
	synth.Mix(out, 0)
	fmt.Printf("%.3f\n", out[0][445:450])
	// Output: [0.250 0.433 0.500 0.433 0.250]
}
