package chaos_test

import (
	"fmt"
	"log"

	"github.com/chaosynth/chaosynth/chaos"
)

// One burned cell wakes its neighbours, and a ring spreads from it.
func Example() {
	law := chaos.Law{Rule: chaos.Hodgepodge, Edges: chaos.Closed, States: 10, R1: 1, R2: 1, K: 3}
	grid, err := chaos.NewGrid(7, 5, law, chaos.Auto)
	if err != nil {
		log.Fatal(err)
	}
	grid.Set(3, 2, 9)
	grid.Step()
	grid.Step()
	for y := range grid.Height() {
		fmt.Printf("%d\n", grid.Row(y))
	}
	// Output:
	// [0 1 2 3 2 1 0]
	// [0 2 4 4 4 2 0]
	// [0 3 4 8 4 3 0]
	// [0 2 4 4 4 2 0]
	// [0 1 2 3 2 1 0]
}
