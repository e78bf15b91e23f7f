package viewer

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

const (
	shortestTimeline = 10 // seconds
	tallestCue       = 32
	lowestCue        = 8
	// namedCues is the most cues that are each drawn wide enough for their names.
	namedCues = 24
)

var carrying = widget.ID{Kind: "scene", Name: "cue"}

// sceneView shows the library of templates beside a timeline.
type sceneView struct {
	arranger viewmodel.Arranger
	viewmodel.Scene

	list   widget.List
	ruler  ruler
	places []image.Rectangle // of the cues

	// chosen is the cue whose settings are shown, if it is one of Cues. It holds for as long as chosenAmong does.
	chosen      int
	chosenAmong cueList
	draft       viewmodel.Shaping

	// carried is what the player is dragging. A drag changes the patch only as it ends.
	carried struct {
		viewmodel.Cue
		index  int // among the cues, or -1 if it comes from the library
		anchor image.Point
	}
}

// cueList tells one state of a timeline from another in which the indexes differ.
type cueList struct {
	timeline string
	cues     int
}

func (s *sceneView) hasChosen() bool {
	return s.chosenAmong == cueList{s.Timeline, len(s.Cues)} && s.chosen < len(s.Cues)
}

func (*sceneView) name() string { return "Scene" }

func (*sceneView) advice() string { return "Drag templates from the library onto the timeline." }

func (s *sceneView) receive(w *window, path string) {
	if !s.arranger.Collect(path) {
		w.open(path)
	}
}

func (s *sceneView) arrange(w *window, content image.Rectangle) {
	s.arranger.ObserveScene(s.Timeline, &s.Scene)
	ui, row := &w.ui, canvas.CutTop(&content, controlHeight)
	canvas.CutTop(&content, 10)
	width := listWidth(content)
	ui.Text(canvas.CutLeft(&row, width+gutter), "Templates", canvas.Strong, canvas.Left, theme.Bright)
	if ui.ButtonAtRight(&row, widget.Button{Icon: canvas.PlayIcon, Label: "From the start", Disabled: len(s.Cues) == 0, Help: "Play the scene from its start."}) {
		w.report(s.arranger.Rewind())
	}
	s.showLoopSwitch(w, &row)
	ui.Text(canvas.CutLeft(&row, 70), "Timeline", canvas.Strong, canvas.Left, theme.Bright)
	if names := slices.Clone(s.Timelines); len(names) > 1 {
		w.choose(canvas.CutLeft(&row, min(widget.SegmentsWidth(names), row.Dx()-gutter)), names, slices.Index(names, s.Timeline), func(i int) { s.Timeline = names[i] })
	} else {
		ui.Text(row, s.Timeline, canvas.Body, canvas.Left, theme.Quiet)
	}

	s.showLibrary(w, canvas.CutLeft(&content, width))
	canvas.CutLeft(&content, gutter)
	w.monitor.show(w, canvas.CutBottom(&content, max(content.Dy()/4, leastMonitorHeight)))
	canvas.CutBottom(&content, gutter)
	if s.hasChosen() {
		s.showCueSettings(w, canvas.CutBottom(&content, cueSettingsHeight))
		canvas.CutBottom(&content, 6)
	}
	s.showTimeline(w, content)
}

func (s *sceneView) show(w *window, area image.Rectangle) {
	s.arranger.ObserveScene(s.Timeline, &s.Scene)
	s.showTimeline(w, area)
}

func (s *sceneView) showLibrary(w *window, area image.Rectangle) {
	ui := &w.ui
	ui.Round(area, widget.Radius, theme.Panel)
	if len(s.Templates) == 0 {
		inside := area.Inset(gutter)
		lines := canvas.Body.Wrap("There are none yet. Save one in the Analysis view, or drop a sound or a template here.", inside.Dx(), 6)
		ui.Lines(canvas.CutTop(&inside, len(lines)*canvas.Body.Height()), lines, canvas.Body, theme.Quiet)
	}
	ui.List("templates", area.Inset(4), &s.list, func() {
		for _, t := range s.Templates {
			row, visible := s.list.Row(entryHeight)
			if !visible {
				continue
			}
			hear := widget.Button{Icon: either(t.ID == s.Hearing, canvas.StopIcon, canvas.PlayIcon), Flat: true, Ink: inkOf(t.Kind), Help: "Hear it in place of the patch."}
			if ui.Button(canvas.CutLeft(&row, entryHeight), hear) {
				s.arranger.HearTemplate(either(t.ID == s.Hearing, "", t.ID))
			}
			s.pickUp(ui, row, viewmodel.Cue{Template: t}, -1)
			if ui.Over(row) {
				ui.Round(row, widget.Radius, theme.Hovered)
				ui.Cursor, ui.Help = widget.Move, t.ID+"\nDrag it onto the timeline."
			}
			showEntry(ui, row, t.Name, describeSeconds(t.Seconds))
		}
	})
}

func (s *sceneView) pickUp(ui *widget.UI, place image.Rectangle, cue viewmodel.Cue, index int) {
	if ui.Over(place) {
		if _, began := ui.Dragged(carrying, place, widget.LeftButton); began {
			s.carried.Cue, s.carried.index, s.carried.anchor = cue, index, ui.Pointer
		}
	}
}

func (s *sceneView) showTimeline(w *window, area image.Rectangle) {
	ui, times, end := &w.ui, canvas.CutTop(&area, rulerHeight), s.LoopSeconds
	for _, cue := range s.Cues {
		end = max(end, cue.AtSeconds+cue.Seconds)
	}
	// There is always room after the last cue, and the extent moves in steps so that it seldom does.
	s.ruler.frame(area, either(end > 0 && len(s.Cues) > namedCues, math.Ceil(1.25*end), shortestTimeline*math.Ceil(1.25*max(end, 1)/shortestTimeline)))
	s.ruler.steer(ui)
	ui.Round(area, widget.Radius, theme.Well)
	s.ruler.show(ui, times, func(x int) { ui.Fill(canvas.Box(x, area.Min.Y, 1, area.Dy()), theme.Panel) })
	if len(s.Cues) == 0 {
		s.showEmpty(w, area)
	}
	ui.Explain(area, "Drag templates here from the library. The wheel zooms, and Shift or the middle button pans.")
	s.pack(area)
	ui.Within(area, func() {
		for i, cue := range s.Cues {
			s.showCue(w, i, cue)
		}
	})
	if ui.PressedIn(area, widget.LeftButton) {
		s.chosenAmong = cueList{}
	}
	s.showLoopEnd(w, times, area)
	s.ruler.showPlayhead(ui, s.HeardSeconds)
	if _, carried := ui.Dragged(carrying, image.Rectangle{}); carried {
		s.carry(w, area)
	}
}

// showEmpty offers the next step towards a first cue.
func (s *sceneView) showEmpty(w *window, area image.Rectangle) {
	if len(s.Templates) == 0 {
		if w.showOffer(area, "A scene is made of templates", "A template is a part of a recording. Drop a sound here to use all of it.", "Take a sound apart") {
			w.view = max(slices.IndexFunc(w.views, func(v view) bool { _, is := v.(*analysisView); return is }), 0)
		}
	} else if first := s.Templates[0]; w.showOffer(area, "Drag a template here", "It is heard at once, and saved with the patch.", "Place the first template") {
		w.change(s.arranger.AddCue(s.Timeline, first.ID, 0))
	}
}

// width is how wide a cue is drawn at x. One without an end runs to the edge.
func (s *sceneView) width(t viewmodel.Template, x int) int {
	least := either(len(s.Cues) <= namedCues, canvas.Small.Width(t.Name)+14, 6)
	return max(either(t.Seconds > 0, int(t.Seconds/s.ruler.perPoint()), s.ruler.area.Max.X-x), least)
}

// pack gives each cue the first row that is free at its time, and makes the rows fit the area.
func (s *sceneView) pack(area image.Rectangle) {
	order := make([]int, len(s.Cues))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Cues[a].AtSeconds, s.Cues[b].AtSeconds) })
	area = canvas.Pad(area, 0, 6)
	s.places = append(s.places[:0], make([]image.Rectangle, len(s.Cues))...)
	var ends []int // of each row so far
	for _, i := range order {
		x := s.ruler.x(s.Cues[i].AtSeconds)
		row := slices.IndexFunc(ends, func(end int) bool { return end < x })
		if row < 0 && len(ends) > 0 && len(ends) >= area.Dy()/lowestCue {
			row = slices.Index(ends, slices.Min(ends))
		} else if row < 0 {
			row, ends = len(ends), append(ends, 0)
		}
		s.places[i] = canvas.Box(x, row, s.width(s.Cues[i].Template, x), 1)
		ends[row] = s.places[i].Max.X
	}
	height := min(area.Dy()/max(len(ends), 1), tallestCue)
	for i, place := range s.places {
		s.places[i] = canvas.Box(place.Min.X, area.Min.Y+place.Min.Y*height, place.Dx(), height-1-height/12)
	}
}

func (s *sceneView) showCue(w *window, index int, cue viewmodel.Cue) {
	ui, place := &w.ui, s.places[index]
	pointed := ui.Over(place)
	if pointed {
		ui.Cursor, ui.Help = widget.Move, fmt.Sprintf("%s at %s s.\nClick for its gain, pan, time and pitch. Drag to move it. Right-click, or drag it off the timeline, to remove it.", cue.Name, widget.Format(cue.AtSeconds))
	}
	if ui.PressedIn(place, widget.RightButton) {
		w.change(s.arranger.RemoveCue(s.Timeline, index))
	}
	s.pickUp(ui, place, cue, index)
	lifted := ui.Dragging(carrying.Name) && index == s.carried.index
	s.drawCue(ui, place, cue.Template, either(lifted, 0.08, either(pointed, 0.4, 0.25)))
	if s.hasChosen() && s.chosen == index {
		ui.Outline(place, 1, theme.Bright)
	}
}

// drawCue draws a block that holds the name, with a bar along its foot as long as the sound.
func (s *sceneView) drawCue(ui *widget.UI, place image.Rectangle, t viewmodel.Template, strength float64) {
	ui.Round(place, 3, theme.Mix(theme.Well, inkOf(t.Kind), strength))
	bar, text := place, place.Intersect(ui.Clip())
	if t.Seconds > 0 {
		bar = canvas.CutLeft(&bar, max(int(t.Seconds/s.ruler.perPoint()), 2))
	}
	ui.Fill(canvas.CutBottom(&bar, 3), theme.Mix(theme.Well, inkOf(t.Kind), min(4*strength, 1)))
	if text = canvas.Pad(text, 6, 0); text.Dy() >= canvas.Small.Height()+3 && text.Dx() >= canvas.Small.Width(t.Name) {
		ui.Text(text.Sub(image.Pt(0, 1)), t.Name, canvas.Small, canvas.Left, theme.Bright)
	}
}

// carry shows what is being dragged, and puts it down when the button is let go.
func (s *sceneView) carry(w *window, timeline image.Rectangle) {
	ui, c := &w.ui, &s.carried
	travel := ui.Pointer.Sub(c.anchor)
	if max(travel.X, -travel.X, travel.Y, -travel.Y) < leastDrag {
		if !ui.Held && c.index >= 0 {
			s.chosen, s.chosenAmong = c.index, cueList{s.Timeline, len(s.Cues)}
		}
		return
	}
	inside, x := ui.Pointer.In(timeline), ui.Pointer.X
	if c.index >= 0 {
		x = s.ruler.x(c.AtSeconds) + travel.X
	}
	seconds := s.ruler.rounded(x)
	ghost := canvas.Box(ui.Pointer.X, ui.Pointer.Y-entryHeight/2, canvas.Small.Width(c.Name)+14, entryHeight)
	ui.Cursor, ui.Help = widget.Move, either(c.index < 0, "Drop it on the timeline.", "Let go to remove "+c.Name+".")
	if inside {
		x = s.ruler.x(seconds)
		ghost = canvas.Box(x, ghost.Min.Y, s.width(c.Template, x), entryHeight).Intersect(timeline)
		ui.Fill(canvas.Box(x, timeline.Min.Y, 1, timeline.Dy()), inkOf(c.Kind))
		ui.Help = fmt.Sprintf("%s at %s s.", c.Name, widget.Format(seconds))
	}
	s.drawCue(ui, ghost, c.Template, 0.5)
	switch {
	case ui.Held:
	case inside && c.index < 0:
		w.change(s.arranger.AddCue(s.Timeline, c.ID, seconds))
	case inside:
		w.change(s.arranger.MoveCue(s.Timeline, c.index, seconds))
	case c.index >= 0:
		w.change(s.arranger.RemoveCue(s.Timeline, c.index))
	}
}
