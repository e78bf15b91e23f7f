package scene

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/template"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/layer/scene/score"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const maxScriptBytes = 8 << 20

// node is something that can be started: a named table, or a file without one.
type node struct {
	name    string         // the table's, or the file's without its folder
	table   *patch.Table   // nil for a file
	shaping *patch.Shaping // likewise

	// A template has one of these.
	event      *event
	sound      *sound
	background *background
	grains     []template.Grain

	morph *event
	blend patch.Number

	// A loop or a bag has these.
	pacing  *patch.Pacing
	choices []choice
	spent   []bool

	// A timeline or a script has these.
	cues   []cue
	period float64 // seconds after which the cues begin again, or 0

	played, started uint64 // how often it began, and how many things it has started
}

type choice struct {
	patch.Choice
	node *node
}

type cue struct {
	score.Cue
	node *node
}

// children calls visit with each node that n starts, and the least seconds before it does.
func (n *node) children(visit func(child *node, after float64)) {
	for _, c := range n.choices {
		visit(c.node, 0)
	}
	for _, c := range n.cues {
		if c.node != nil {
			visit(c.node, c.At)
		}
	}
}

// graph is the nodes of a patch, and what playing them will need.
type graph struct {
	layer.Setup
	nodes map[patch.Part]*node
	files map[patch.Source]*template.Template

	roots       []*node
	backgrounds []*background
	partials    int // the most in one event
	hasSounds   bool
	printed     []string
	scriptUsage score.Usage
	usesTempo   bool // a script does
	automations []automation
}

func load(setup layer.Setup) (*graph, error) {
	c := &graph{Setup: setup, nodes: map[patch.Part]*node{}, files: map[patch.Source]*template.Template{}}
	var named []*node
	for _, table := range c.Patch.NamedTables() {
		shaping := table.Shaping()
		n := &node{name: table.Name, table: table, shaping: &shaping}
		c.nodes[patch.Part{Label: table.Label()}], named = n, append(named, n)
	}
	for _, n := range named {
		if err := c.fill(n); err != nil {
			return nil, c.blame(c.contents(n), err)
		}
	}
	cleared := map[*node]bool{}
	for _, n := range named {
		if circle := standstill([]*node{n}, cleared); circle != nil {
			return nil, c.Patch.Blame(c.contents(circle[0]), standstillError(circle))
		}
	}
	parts := patch.ScenePlay.Of(c.Patch)
	if parts == nil {
		c.roots = unclaimed(named)
	}
	for _, part := range parts {
		root, err := c.node(part)
		if err != nil {
			return nil, c.blame(patch.ScenePlay.Param, err)
		}
		c.roots = append(c.roots, root)
	}
	return c, c.collectAutomation(named)
}

// contents is the key that says what a table plays.
func (c *graph) contents(n *node) *patch.Param {
	if n.table.Family == patch.Scripts && !c.Patch.IsSet(n.table.Contents()) {
		return patch.ScriptCode.In(n.table).Param
	}
	return n.table.Contents()
}

// blame puts a fault at a key, and keeps the place that it has in another file as part of its text.
func (c *graph) blame(key *patch.Param, err error) error {
	return c.Patch.Blame(key, &patch.Error{Problem: err.Error()})
}

// node returns a part's node, and loads a file the first time that it is named.
func (c *graph) node(part patch.Part) (*node, error) {
	if n := c.nodes[part]; n != nil {
		return n, nil
	}
	n := &node{name: filepath.Base(part.Source.Name)}
	c.nodes[part] = n
	return n, c.fillTemplate(n, part.Source)
}

func (c *graph) fill(n *node) error {
	switch table, p := n.table, c.Patch; table.Family {
	case patch.Templates:
		return c.fillTemplate(n, patch.TemplateFile.In(table).Of(p))
	case patch.Loops:
		return c.fillChoices(n, []patch.Choice{{Part: patch.LoopTemplate.In(table).Of(p), Likelihood: 1}})
	case patch.Bags:
		return c.fillChoices(n, patch.BagTemplates.In(table).Of(p))
	case patch.Timelines:
		return c.fillTimeline(n)
	}
	return c.fillScript(n)
}

func (c *graph) fillTimeline(n *node) error {
	n.period = patch.TimelineRepeat.In(n.table).Value(c.Patch)
	var cues []score.Cue
	for _, event := range c.Patch.Cues(n.table) {
		if n.period == 0 || event.At < n.period {
			cues = append(cues, score.Cue{Cue: event})
		}
	}
	err := c.fillCues(n, cues)
	for i := range n.cues {
		// Each round would add another copy of what never ends.
		if cue := &n.cues[i]; err == nil && n.period > 0 && cue.Duration == 0 && cue.node.isEndless() {
			cue.Duration = n.period
		}
	}
	return err
}

// isEndless reports whether the node, unless it is cut off, goes on for ever by its own kind.
func (n *node) isEndless() bool { return n.background != nil || n.pacing != nil || n.period > 0 }

func (c *graph) fillChoices(n *node, choices []patch.Choice) error {
	pacing := n.table.Pacing()
	n.pacing, n.spent = &pacing, make([]bool, len(choices))
	for _, one := range choices {
		child, err := c.node(one.Part)
		if err != nil {
			return err
		}
		n.choices = append(n.choices, choice{one, child})
	}
	return nil
}

func (c *graph) fillCues(n *node, cues []score.Cue) (err error) {
	n.cues = make([]cue, len(cues))
	for i, one := range cues {
		if n.cues[i].Cue = one; one.Key == nil {
			if n.cues[i].node, err = c.node(one.Part); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *graph) fillScript(n *node) (err error) {
	p, code := c.Patch, patch.ScriptCode.In(n.table)
	length := patch.Duration.Of(p)
	_, tick := patch.GridTick.Bounds(p)
	fastest, _ := n.shaping.Time.Bounds(p)
	script := score.Script{
		Name: "code", Dir: p.ScriptDir(n.table), Text: code.Of(p), Patch: p, Seed: uint64(c.Stream(n.table.Name)),
		Seconds: (length.Seconds + tick*float64(length.Ticks)) / fastest,
	}
	if path := patch.ScriptFile.In(n.table).Of(p).Name; path != "" {
		script.Name, script.Dir = filepath.Base(path), filepath.Dir(path)
		c.Reads(path)
		if script.Text, err = textfile.Read(p.FS(), path, maxScriptBytes); err != nil {
			return err
		}
	}
	done, err := score.Run(script, &c.scriptUsage)
	if err != nil {
		return err
	}
	n.period, c.printed = done.Period, append(c.printed, done.Printed...)
	c.usesTempo = c.usesTempo || done.UsesTempo
	return c.fillCues(n, done.Cues)
}

// standstill returns the first circle of things that start each other at once.
// The patch has refused those in which no script takes part.
func standstill(path []*node, cleared map[*node]bool) (circle []*node) {
	last := path[len(path)-1]
	last.children(func(child *node, after float64) {
		if circle != nil || after >= patch.LeastAdvance || cleared[child] {
			return
		}
		if start := slices.Index(path, child); start >= 0 {
			circle = slices.Concat(path[start:], []*node{child})
		} else {
			circle = standstill(append(path, child), cleared)
		}
	})
	cleared[last] = true
	return circle
}

func standstillError(circle []*node) error {
	labels := make([]string, len(circle))
	for i, n := range circle {
		labels[i] = n.table.Label()
	}
	return &patch.Error{Problem: "it contains itself without advancing (" + strings.Join(labels, " > ") + "); wait at least 1ms first"}
}

// unclaimed returns the players that no other starts, and the first of those
// that only start each other. A scene without players plays its templates.
func unclaimed(named []*node) (roots []*node) {
	players := slices.DeleteFunc(slices.Clone(named), func(n *node) bool { return n.table.Family == patch.Templates })
	if len(players) == 0 {
		return named
	}
	claimed, reached := map[*node]bool{}, map[*node]bool{}
	for _, n := range players {
		n.children(func(child *node, _ float64) { claimed[child] = true })
	}
	var reach func(*node, float64)
	reach = func(n *node, _ float64) {
		if !reached[n] {
			reached[n] = true
			n.children(reach)
		}
	}
	startsItself := func(n *node) bool {
		clear(reached)
		n.children(reach)
		return reached[n]
	}
	for _, n := range players {
		if !claimed[n] {
			roots = append(roots, n)
		}
	}
	for _, n := range players {
		if !claimed[n] || !startsItself(n) {
			continue
		}
		clear(reached)
		for _, root := range roots {
			reach(root, 0)
		}
		if !reached[n] {
			roots = append(roots, n)
		}
	}
	return roots
}
