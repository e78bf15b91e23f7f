package granular_test

import (
	"fmt"
	"log"
	"math"

	"github.com/chaosynth/chaosynth/granular"
)

func ExampleEnvelope_Fill() {
	gains := make([]float32, 10)
	granular.Envelope{Shape: granular.Linear, Attack: 2, Release: 4}.Fill(gains, 0, 9)
	fmt.Println(gains)
	// Output: [0 0.5 1 1 1 1 0.75 0.5 0.25 0]
}

func ExampleLayout_Place() {
	quad, err := granular.NewLayout(4)
	if err != nil {
		log.Fatal(err)
	}
	gains := make([]float32, quad.Channels())
	quad.Place(gains, 90, 1)
	fmt.Printf("%v %.2f\n", quad.Speakers(), gains)
	// Output: [-45 45 -135 135] [0.00 0.71 0.00 0.71]
}

func ExamplePool() {
	pool, err := granular.NewPool(granular.PoolConfig{Rate: 48000, Channels: 1})
	if err != nil {
		log.Fatal(err)
	}
	source, err := granular.NewSource([][]float32{{1, 1, 1, 1, -1, -1, -1, -1}}, 48000)
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()

	grain := granular.Grain{Source: source, Onset: 1, Length: 8, Speed: 1}
	grain.Gains[0] = 1
	pool.Start(&grain)

	out := [][]float32{make([]float32, 10)}
	pool.Render(out)
	fmt.Println(out[0])
	// Output: [0 0 0.25 0.5 0.75 -1 -0.75 -0.5 -0.25 0]
}

func ExampleStretcher() {
	const rate, factor = 48000, 20
	bell := make([]float32, rate/10)
	for i := range bell {
		bell[i] = float32(math.Sin(2 * math.Pi * 440 * float64(i) / rate))
	}
	source, err := granular.NewSource([][]float32{bell}, rate)
	if err != nil {
		log.Fatal(err)
	}
	pool, err := granular.NewPool(granular.PoolConfig{Rate: rate, Channels: 1})
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()

	stretcher := granular.NewStretcher(pool, func(_ int, cue *granular.Cue) {
		cue.Length, cue.Speed, cue.Gains[0] = 0.03*rate, 1, 1
	})
	stretcher.Steer(granular.Course{Source: source, To: float64(len(bell)), Factor: factor, Voices: 1, Paired: true})
	out := make([]float32, factor*len(bell))
	stretcher.Schedule(int64(len(out)))
	pool.Render([][]float32{out})

	cycles := 0
	for i := rate; i < 2*rate; i++ {
		if out[i-1] < 0 && out[i] >= 0 {
			cycles++
		}
	}
	fmt.Printf("%d s at %d Hz\n", len(out)/rate, cycles)
	// Output: 2 s at 440 Hz
}
