package vocoder

import "math"

// An attack stays single and sharp because it is never stretched. Every window that holds
// it is placed as at a pace of 1, timed so that the attack sounds when the head reaches it.
// That run of windows is called its crossing. All other windows keep clear of it.

// clearance is how far past an attack the centre of a window must lie. The attack is then under
// the foot of the window, where the sound that follows masks it. Any further would skip more of the decay.
func clearance(length int64) int64 { return length * 3 / 8 }

// roomFor is the least distance between two attacks that leaves room for a window.
func roomFor(length int64) int64 { return clearance(length) + length/2 }

// placement is the part of the source that one window of the output takes.
type placement struct {
	position int64 // of its centre
	window   int   // an index into a windowSet
	attack   int64 // that it crosses, or none
	// pieceGain is above 0 for a piece of a texture, which keeps its own phases.
	pieceGain float32
}

// timing places windows.
type timing struct {
	source  *Source
	longest int64 // window
	grid    int64 // positions are multiples of it
	started bool

	furthest float64 // that the head has been since it last went back
	passed   int64   // attacks up to this frame are not played again
	// The crossing under way, if its attack is not none, and the output frame of that attack.
	crossing placement
	due      int64
	piecer   piecer
}

func (t *timing) restart(source *Source, grid int64, seed uint64) {
	*t = timing{source: source, grid: grid, longest: 2 * source.guide.sectionFrames, passed: none, crossing: placement{attack: none}}
	t.piecer.random.Seed(seed, 1)
}

func (t *timing) length(window int) int64 { return t.longest >> (windowCount - 1 - window) }

// place returns the window for an output frame. The frames must come in order.
func (t *timing) place(course *Course, frame int64) placement {
	head := course.at(frame)
	t.follow(head, course.Pace)
	p := t.placeAt(course, head, frame)
	t.piecer.isPlaying = p.pieceGain > 0
	// The output frames are on the grid, so all the windows of a crossing move alike.
	p.position = (p.position + t.grid/2) &^ (t.grid - 1)
	if t.started = true; t.source.live {
		p.position = min(p.position, t.source.frames-t.length(p.window)/2)
	}
	return p
}

// follow decides which attacks are still to be played. A head that goes back plays them again, and one that
// jumps ahead skips them. Only those that it has just passed are played late.
func (t *timing) follow(head, pace float64) {
	late := int64(head - pace*float64(t.longest) - float64(t.longest/8))
	if head < t.furthest-max(pace, 1)*float64(t.longest/2) {
		t.furthest, t.passed = head, late
	}
	t.furthest, t.passed = max(t.furthest, head), max(t.passed, late)
}

func (t *timing) placeAt(course *Course, head float64, frame int64) placement {
	isOver := !t.source.live && t.passed >= t.source.frames // the crossing of the end goes on into silence
	if c := &t.crossing; c.attack != none && (isOver || frame-t.due < clearance(t.length(c.window))) {
		c.position = c.attack + frame - t.due
		return *c
	}
	t.crossing.attack = none

	position := int64(math.Round(head))
	last := t.source.guide.attackIn(t.passed-2*t.longest, t.passed+1, true)
	next := t.nextAttack(t.passed, max(position, t.passed)+int64((course.Pace+2)*float64(t.longest)))
	window := t.fit(max(position, last), last, next)
	if next != none && t.isPlayed(course, next) {
		coming := window
		if next < t.source.frames {
			coming = t.fit(next, next, t.nextAttack(next, next+2*t.longest))
		}
		wait := 0.0 // output frames until the head reaches it
		if distance := float64(next) - head; distance > 0 {
			wait = distance / course.Pace
		}
		if wait < float64(t.length(coming)/2) {
			return t.cross(next, coming, frame, int64(math.Round(wait)))
		}
		if wait < float64(t.length(window)/2) { // a longer window would blur it
			window = coming
		}
	}
	if texture, ok := t.source.guide.textureAt(position, course); ok && course.Pace != 1 {
		return t.piecer.place(t.source.guide, texture, position, frame, t.length(textureWindow), course.Pace)
	}
	// Windows usually wait before an attack, and so hold the sound up to it. Into a pause they shrink instead.
	for next != none && window > 1 && position > next-t.length(window)/2 && t.source.guide.followsPause(next) {
		window--
	}
	if last != none {
		position = max(position, last+clearance(t.length(window)))
	}
	if next != none {
		position = min(position, next-t.length(window)/2)
	}
	return placement{position: position, window: window, attack: none}
}

// isPlayed reports whether an attack belongs to the course. One at its very end begins whatever follows.
func (t *timing) isPlayed(course *Course, attack int64) bool {
	if attack == t.source.frames {
		return !course.Loops && course.To >= float64(attack)
	}
	return float64(attack) < course.To-float64(t.longest/16) || attack == 0
}

// cross begins the crossing of an attack that the head reaches after wait frames.
func (t *timing) cross(attack int64, window int, frame, wait int64) placement {
	if t.started { // too late to be on time, it still gets all its windows
		wait = max(wait, t.length(window)/overlap)
	}
	t.crossing, t.due, t.passed = placement{position: attack - wait, window: window, attack: attack}, frame+wait, attack
	return t.crossing
}

// nextAttack returns the first attack after one frame and before another, or none.
// The end of a recording counts as one: windows keep clear of it, and then cross into silence.
func (t *timing) nextAttack(after, before int64) int64 {
	end := t.source.frames
	next := t.source.guide.attackIn(after+1, before, false)
	if next == none && !t.source.live && end > after && end < before {
		return end
	}
	return next
}

// fit returns the window that suits a position, or a shorter one if that would not fit between two attacks.
func (t *timing) fit(position, last, next int64) int {
	window := t.source.guide.windowAt(position)
	for last != none && next != none && window > 0 && roomFor(t.length(window)) > next-last {
		window--
	}
	return window
}
