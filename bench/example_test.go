package bench_test

import (
	"context"
	"fmt"
	"image"
	"log"
	"time"

	"github.com/chaosynth/chaosynth/bench"
)

func Example() {
	report, err := bench.Run(context.Background(), bench.Plan{
		Axes:    []bench.Axis{bench.Strong},
		Grid:    image.Pt(1500, 1500),
		Workers: []int{1, 2},
		Repeat:  time.Millisecond,
	})
	if err != nil {
		log.Fatal(err)
	}
	// Speeds differ from run to run: report.WriteTable(os.Stdout) shows them.
	one, two := report.Results[0], report.Results[1]
	fmt.Println("workers:", one.WorkersUsed, "and", two.WorkersUsed)
	fmt.Println("same cells:", one.Checksum == two.Checksum)
	// Output:
	// workers: 1 and 2
	// same cells: true
}
