package viewer

import (
	"image"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/palette"
)

// flashRate shows a grid that turns from white to black and back at every tick, and returns the
// flashes in a second and the greatest contrast. As in WCAG 2, a flash is a pair of opposite
// changes; every change of over 2% counts here, which is stricter.
func flashRate(tick time.Duration, raw bool) (perSecond float64, contrast int) {
	const frame, length = time.Second / 60, 10 * time.Second
	colors, _ := palette.Named(palette.Paper)
	picture, turns, turn, direction := gridPicture{raw: raw}, 0, 0, 0
	for at := time.Duration(0); at < length; at += frame {
		grid := Grid{States: 2, Pixels: image.Pt(1, 1), Picture: []uint8{uint8(at / tick % 2)}}
		level := int(picture.update(&grid, &colors, time.Unix(1, 0).Add(at)).Edit(grid.Pixels)[1])
		switch change := level - turn; {
		case change*direction > 0:
			turn = level
		case max(change, -change) > 5:
			turns, turn, direction = turns+1, level, change
		}
		if at > time.Second {
			contrast = max(contrast, int(colors[0].G)-level)
		}
	}
	return float64(turns) / 2 / length.Seconds(), contrast
}

func TestTheGridFlashesAtMostThreeTimesASecondUnlessItIsRaw(t *testing.T) {
	for _, tick := range []time.Duration{30, 61, 100, 150, 170, 400} {
		if rate, contrast := flashRate(tick*time.Millisecond, false); rate > 3 || contrast < 200 {
			t.Errorf("ticks of %d ms flash %.1f times a second, with a contrast of %d", tick, rate, contrast)
		}
	}
	if rate, _ := flashRate(50*time.Millisecond, true); rate < 9.5 {
		t.Errorf("raw ticks of 50 ms flash %.1f times a second, want 10", rate)
	}
}
