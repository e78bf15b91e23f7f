package patch

import (
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/dsp/wavelet"
)

// LeastAdvance is the shortest time, in seconds, after which something may start itself again.
const LeastAdvance = 0.001

// Contents returns the key that says what a named table plays.
func (t *Table) Contents() *Param { return t.own[0] }

// starts lists what a loop, a bag or a timeline starts, each with the least time that passes first.
func (p *Patch) starts(table *Table) (cues []Cue) {
	switch table.Family {
	case Loops:
		cues = []Cue{{Part: LoopTemplate.In(table).Of(p)}}
	case Bags:
		for _, choice := range BagTemplates.In(table).Of(p) {
			cues = append(cues, Cue{Part: choice.Part})
		}
	case Timelines:
		cues = p.Cues(table)
	}
	return cues
}

func checkScene(p *Patch) error {
	for _, part := range ScenePlay.Of(p) {
		if part.Label != "" && p.Labelled(part.Label) == nil {
			return p.wrong(ScenePlay.Param, "%s", p.unknownLabel(part.Label))
		}
	}
	for _, table := range p.named {
		if err := p.checkNamed(table); err != nil {
			return err
		}
	}
	cleared := map[*Table]bool{}
	for _, table := range p.named {
		if circle := p.standstill([]string{table.Label()}, cleared); circle != nil {
			return p.wrong(p.Labelled(circle[0]).Contents(), "it contains itself without advancing (%s); let a timeline start it again at least 1ms later", strings.Join(circle, " > "))
		}
	}
	return nil
}

func (p *Patch) checkNamed(table *Table) error {
	contents := table.Contents()
	switch {
	case table.Family == Scripts && (ScriptFile.In(table).Of(p).Name == "") == (ScriptCode.In(table).Of(p) == ""):
		return p.wrong(contents, "a script needs either file or code")
	case table.Family == Templates && TemplateFile.In(table).Of(p).Name == "",
		table.Family == Loops && LoopTemplate.In(table).Of(p) == Part{},
		table.Family == Bags && len(BagTemplates.In(table).Of(p)) == 0:
		return p.wrong(contents, "this key is needed; it takes %s", contents.Allowed)
	case table.Family == Templates && len(TemplateLevels.In(table).Of(p)) > wavelet.MaxLevels:
		return p.wrong(TemplateLevels.In(table).Param, "a background has up to %d levels", wavelet.MaxLevels)
	}
	for _, cue := range p.starts(table) {
		if cue.Part.Label != "" && p.Labelled(cue.Part.Label) == nil {
			return p.wrong(contents, "%s", p.unknownLabel(cue.Part.Label))
		}
	}
	if table.isPaced() {
		key := table.Pacing().Regions
		if regions := key.Of(p); len(regions) > 0 && int(slices.Max(regions)) >= p.Regions() {
			return p.wrong(key.Param, "there is no region %v; it takes 0 to %d", slices.Max(regions), p.Regions()-1)
		}
	}
	return nil
}

// standstill follows what starts at once from the end of a path of labels, and returns the first circle.
func (p *Patch) standstill(path []string, cleared map[*Table]bool) []string {
	table := p.Labelled(path[len(path)-1])
	if cleared[table] {
		return nil
	}
	for _, cue := range p.starts(table) {
		if cue.Part.Label == "" || cue.At >= LeastAdvance {
			continue
		}
		if start := slices.Index(path, cue.Part.Label); start >= 0 {
			return append(path[start:], cue.Part.Label)
		}
		if circle := p.standstill(append(path, cue.Part.Label), cleared); circle != nil {
			return circle
		}
	}
	cleared[table] = true
	return nil
}
