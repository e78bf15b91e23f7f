package viewer

import (
	"image"
	"image/color"
	"strconv"
	"strings"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	panelMargin   = 16
	sectionHeight = 34
	valueInterval = time.Second / 15 // between readings of a driven value
)

// panel shows a control for each parameter in the instrument's table.
type panel struct {
	modulator viewmodel.Modulator // or nil
	sections  []Section
	revision  int64
	// What the player has done to sections, by name, and to controls, by key.
	folded, expanded map[string]bool
	controls         map[string]*control

	list       widget.List
	query      widget.Field
	queryPlace image.Rectangle
	searching  bool   // the query, or the browser's, has the keyboard
	pointed    string // the key of the control under the pointer, if any
	sought     string // the section to scroll to, if any
}

func newPanel() panel {
	return panel{folded: map[string]bool{}, expanded: map[string]bool{}, controls: map[string]*control{}}
}

func (p *panel) show(w *window, area image.Rectangle) {
	if p.sections == nil || p.revision != w.frame.Revision {
		p.sections, p.revision = w.instrument.Sections(), w.frame.Revision
		p.modulator, _ = w.instrument.(viewmodel.Modulator)
	}
	if w.showSearchField(canvas.Pad(canvas.CutTop(&area, controlHeight), gutter, 0), &p.query, "Find a control", "Find a control by its name or key (/).") {
		p.list.Rewind()
	}
	canvas.CutTop(&area, 8)
	words := strings.Fields(strings.ToLower(p.query.String()))
	w.ui.List("controls", area, &p.list, func() {
		if len(words) > 0 {
			p.showMatches(w, words)
			return
		}
		for i := range p.sections {
			p.showSection(w, &p.sections[i], theme.Section(i))
		}
	})
}

func (p *panel) showSection(w *window, section *Section, ink color.NRGBA) {
	if p.showHeading(w, section, ink); p.folded[section.Name] || !section.active() {
		return
	}
	advanced := 0
	for i := range section.Parameters {
		if section.Parameters[i].Advanced {
			advanced++
		} else {
			p.showControl(w, &section.Parameters[i], ink)
		}
	}
	if advanced > 0 {
		p.showAdvanced(w, section, advanced, ink)
	}
	p.list.Row(8)
}

func (p *panel) showAdvanced(w *window, section *Section, count int, ink color.NRGBA) {
	expanded := p.expanded[section.Name]
	row, _ := p.list.Row(24)
	more := widget.Button{
		Icon: either(expanded, canvas.MinusIcon, canvas.PlusIcon), Label: either(expanded, "Fewer", strconv.Itoa(count)+" more"),
		Flat: true, Ink: theme.Quiet, Help: "Show or hide the controls that are needed less often.",
	}
	if row = canvas.Pad(row, panelMargin-10, 0); w.ui.ButtonAtLeft(&row, more) {
		p.expanded[section.Name] = !expanded
	}
	for i := range section.Parameters {
		if expanded && section.Parameters[i].Advanced {
			p.showControl(w, &section.Parameters[i], ink)
		}
	}
}

func (s *Section) active() bool { return s.On || !s.Optional }

func (p *panel) showHeading(w *window, section *Section, ink color.NRGBA) {
	ui := &w.ui
	row, visible := p.list.Row(sectionHeight)
	if p.sought != "" && section.Name == p.sought {
		p.sought = ""
		p.list.Raise(row)
	}
	if !visible {
		return
	}
	ui.Fill(canvas.CutTop(&row, 1), theme.Rule)
	ui.Explain(row, section.Help)
	row = canvas.Pad(row, panelMargin, 0)
	active, folded := section.active(), p.folded[section.Name]
	switched := section.Optional && ui.Switch(canvas.CutRight(&row, widget.SwitchWidth), active, ink)
	switch clicked := ui.Clicked(row); {
	case switched, clicked && !active:
		p.folded[section.Name] = false
		w.change(w.instrument.SetSection(section.Name, !active))
	case clicked:
		p.folded[section.Name] = !folded
	}
	arrow := either(active && !folded, canvas.DownIcon, canvas.RightIcon)
	ui.Icon(canvas.CutLeft(&row, canvas.IconSize).Sub(image.Pt(3, 0)), arrow, theme.Pick(active, ink, theme.Disabled))
	ui.Text(row, section.Label, canvas.Strong, canvas.Left, theme.Pick(active, ink, theme.Quiet))
}

// showMatches lists the controls whose names hold every word, under their
// headings. A section that is off shows only its heading, with its switch.
func (p *panel) showMatches(w *window, words []string) {
	found := false
	for i := range p.sections {
		section, headed := &p.sections[i], false
		for j := range section.Parameters {
			parameter := &section.Parameters[j]
			if !holdsAll(strings.ToLower(parameter.Key+" "+parameter.Label+" "+section.Label), words) {
				continue
			}
			if !headed {
				p.showHeading(w, section, theme.Section(i))
			}
			found, headed = true, true
			if section.active() {
				p.showControl(w, parameter, theme.Section(i))
			}
		}
	}
	if !found {
		row, _ := p.list.Row(sectionHeight)
		w.ui.Text(row, "No control has that name.", canvas.Body, canvas.Center, theme.Quiet)
	}
}

func holdsAll(text string, words []string) bool {
	for _, word := range words {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}

// showControl reads a parameter's value only while its control is in sight.
func (p *panel) showControl(w *window, parameter *Parameter, ink color.NRGBA) {
	c := p.controls[parameter.Key]
	if c == nil {
		c = &control{}
		p.controls[parameter.Key] = c
	}
	c.Parameter, c.ink = w.performance.spanningFile(parameter), ink
	row, visible := p.list.Row(c.height())
	if !visible {
		return
	}
	if c.Kind != Button && (c.revision != p.revision || w.now.Sub(c.readAt) >= valueInterval) {
		c.read(w)
	}
	c.show(w, canvas.Pad(row, panelMargin, 0))
}
