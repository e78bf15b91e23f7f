package scene_test

import (
	"fmt"
	"slices"
	"testing"
)

func TestIndependentLoopsKeepTheirRhythm(t *testing.T) {
	// The left speaker has a loop that a timeline starts, and the right a bag.
	play := func(independent bool, density int) (left, right []int) {
		out := render(t, fmt.Sprintf(`scene.independent = %t
timeline.main.events = [{ template = "b" }, { template = "a" }]
loop.a = { template = "click.toml", density = 20, periodicity = 0, pan = -1 }
bag.b = { templates = ["click.toml", "click.toml"], density = %d, periodicity = 0, pan = 1 }`, independent, density), 1)
		return clicks(out[0]), clicks(out[1])
	}
	for _, independent := range []bool{true, false} {
		before, other := play(independent, 20)
		after, _ := play(independent, 7)
		if len(before) < 10 || slices.Equal(before, after) != independent || slices.Equal(before, other) {
			t.Errorf("independent = %t: the loop starts at %v, then at %v, and the bag at %v", independent, before, after, other)
		}
	}
}
