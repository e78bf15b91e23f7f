package explore

import (
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// water is a patch of bubbles alone, to which keys can be added.
const water = `output = { rate = 24000, channels = 1 }
grid = { rule = "hodgepodge", states = 200, r1 = 3, r2 = 3, k = 28, warmup = 100, width = 32, height = 32 }
[water]
level = -30
turbulence = 0
hiss = -40
`

func TestTextureTellsDropsFromATorrentOfTheSameSpectrum(t *testing.T) {
	texture := func(keys string) *Texture { return textureOf(enginetest.Render(t, keys, candidateSeconds)[0]) }
	torrent := texture(water + "flow = 5000")
	if same, other := torrent.distance(texture("seed = 9\n"+water+"flow = 5000")), torrent.distance(texture(water+"flow = 50")); other < 4*same {
		t.Errorf("a torrent is %.2f from another, and %.2f from drops", same, other)
	}
}

func TestFittingFindsAKeyThatASoundWasMadeWith(t *testing.T) {
	needs.Time(t)
	const want = 3.5
	search := &Search{Like: must(profileOf(enginetest.Render(t, "seed = 9\n"+water+"largest = 3.5", 8)[0]))}
	f := find{patch: parse(t, water+"largest = 6")}
	search.Base, search.Varied = f.patch, must(Varied(f.patch, []string{"water.largest"}, nil))
	f.distance = must(search.Like.distanceTo(t.Context(), f.patch, engine.Options{}))
	if err := search.fitOne(t.Context(), &f, []patch.Number{patch.WaterLargest}, engine.Options{}); err != nil {
		t.Fatal(err)
	}
	if got := patch.WaterLargest.Value(f.patch); math.Abs(got/want-1) > 0.2 {
		t.Errorf("the largest bubble was fitted as %g mm, want %g", got, want)
	}
}
