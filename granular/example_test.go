package granular_test

import (
	"fmt"
	"log"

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
