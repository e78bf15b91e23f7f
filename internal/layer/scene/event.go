package scene

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/chaosynth/chaosynth/internal/format/template"
)

const (
	// restHops is how long a partial rests between two tracks, so that one does not glide into the next.
	restHops    = 4
	maxPartials = 4096
)

// event is a template of sines, with its tracks spread over as few partials as hold them.
type event struct {
	partials [][]template.Track // from the lowest up, each in order of time
	hops     float64
	seconds  float64
}

func newEvent(t *template.Template) (*event, error) {
	e := &event{hops: float64(t.Hops() - 1), seconds: t.Seconds()}
	for _, track := range slices.SortedStableFunc(slices.Values(t.Tracks), func(a, b template.Track) int { return cmp.Compare(a.Start, b.Start) }) {
		free := slices.IndexFunc(e.partials, func(tracks []template.Track) bool { return tracks[len(tracks)-1].End()+restHops <= track.Start })
		if free < 0 {
			if free = len(e.partials); free == maxPartials {
				return nil, fmt.Errorf("more than %d of its tracks sound at once", maxPartials)
			}
			e.partials = append(e.partials, nil)
		}
		e.partials[free] = append(e.partials[free], track)
	}
	slices.SortStableFunc(e.partials, func(a, b []template.Track) int { return cmp.Compare(a[0].MeanHertz(), b[0].MeanHertz()) })
	return e, nil
}

// at returns a partial's amplitude at one place and its frequency at a later
// one, both from 0 to 1. The frequency is 0 while the partial rests.
func (e *event) at(partial int, place, ahead float64) (hertz, amplitude float64) {
	if partial >= len(e.partials) {
		return 0, 0
	}
	tracks, hop := e.partials[partial], place*e.hops
	next := sort.Search(len(tracks), func(i int) bool { return float64(tracks[i].End()-1) >= hop })
	if next == len(tracks) || float64(tracks[next].Start) > hop {
		return 0, 0
	}
	track := &tracks[next]
	return along(track.Hertz, ahead*e.hops-float64(track.Start)), along(track.Amplitudes, hop-float64(track.Start))
}

// along reads between points, and holds the last.
func along(points []float32, place float64) float64 {
	i := int(place)
	if i >= len(points)-1 {
		return float64(points[len(points)-1])
	}
	return float64(points[i]) + float64(points[i+1]-points[i])*(place-float64(i))
}
