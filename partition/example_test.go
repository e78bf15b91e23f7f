package partition_test

import (
	"fmt"
	"log"

	"github.com/chaosynth/chaosynth/chaos"
	"github.com/chaosynth/chaosynth/partition"
)

// Three regions give three partials at every tick.
func Example() {
	grid, err := chaos.NewGrid(33, 21, chaos.Law{States: 5, R1: 2, R2: 3, K: 1}, chaos.Auto)
	if err != nil {
		log.Fatal(err)
	}
	grid.Randomize(1)
	stepper, err := partition.New(grid, partition.Config{Cols: 3, Rows: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := stepper.SetReading(partition.Reading{Frequencies: []float64{110, 220, 440, 880, 1760}}); err != nil {
		log.Fatal(err)
	}
	defer stepper.Close()

	values := stepper.NewValues()
	for range 3 {
		stepper.Step(values)
		fmt.Printf("%.0f Hz\n", values.Frequencies)
	}
	// Output:
	// [1137 996 1121] Hz
	// [388 540 412] Hz
	// [579 530 530] Hz
}
