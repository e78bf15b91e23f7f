// Package export is the folder that an analysis leaves: the three parts as
// sounds, the templates, and patches that play them.
package export

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chaosynth/chaosynth/internal/analysis"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// Export is what goes into the folder.
type Export struct {
	Title  string // the recording's name
	Parts  *analysis.Result
	Grains *template.Template // from matching pursuit, or nil
	// Most is how many events, and how many transients, get a file each. Weaker
	// events share one, and weaker transients are only in transients.wav.
	Most int
	// Format is that of the three parts. Templates are always floats.
	Format soundfile.Format
}

// residualName is the template that the scene's background follows.
const residualName = "residual"

// named is a template with its file's name, less the folder and the extension.
type named struct {
	name string
	*template.Template
}

// templateSet is an export's templates, each list by onset.
type templateSet struct {
	events, hits []named
	others       []named // the residual, and then the weaker events as one, if there are any
}

func (k *Export) library() templateSet {
	events, weaker := strongest("event", k.Parts.Events, k.Most)
	hits, _ := strongest("transient", k.Parts.Hits, k.Most)
	l := templateSet{events: events, hits: hits, others: []named{{residualName, k.Parts.Residual}}}
	if len(weaker) > 0 {
		l.others = append(l.others, named{"other-events", analysis.Merge(weaker)})
	}
	return l
}

// strongest numbers the count templates with the most energy, in their order, and returns the rest apart.
func strongest(stem string, all []*template.Template, count int) (kept []named, rest []*template.Template) {
	energies := map[*template.Template]float64{}
	for _, t := range all {
		energies[t] = t.Energy()
	}
	ranked := slices.SortedStableFunc(slices.Values(all), func(a, b *template.Template) int { return cmp.Compare(energies[b], energies[a]) })
	ranked = ranked[:min(count, len(ranked))]
	for _, t := range all {
		if slices.Contains(ranked, t) {
			kept = append(kept, named{fmt.Sprintf("%s-%03d", stem, len(kept)+1), t})
		} else {
			rest = append(rest, t)
		}
	}
	return kept, rest
}
