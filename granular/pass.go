package granular

// pass is all that the workers know of the pool while they take its buses up
// to a frame. It lies apart from what Start writes, which may run meanwhile.
type pass struct {
	voices    []voice
	buses     *[busCount]bus
	renderers []renderer // one for each worker
	tasks     []task

	origin, until int64 // the block's first frame, and the frame to reach
	span          int   // the most frames that the block will have
	retires       bool  // ended voices leave their buses
	crowded       bool  // there are more voices than the cache holds, or another core has them

	sums [groupCount][MaxChannels][]float32 // nil where silent
}

// task is a bus, with the voices that it had when the pass began.
type task struct {
	bus    *bus
	places []int32
}

func newPass(voices []voice, buses *[busCount]bus, workers int, l *loops) *pass {
	s := &pass{voices: voices, buses: buses, tasks: make([]task, 0, busCount)}
	for range workers {
		s.renderers = append(s.renderers, newRenderer(l))
	}
	return s
}

func (s *pass) renderBus(task, worker int) {
	b, places, r := s.tasks[task].bus, s.tasks[task].places, &s.renderers[worker]
	for i, place := range places {
		v := &s.voices[place]
		if to := min(v.end, s.until); v.next < to && v.outputs != 0 {
			s.anticipate(v, places[i+1:])
			b.open(v.outputs, s.span)
			r.render(v, b, s.origin, v.next, to)
			v.next = to
		}
	}
	if s.retires {
		s.retire(b)
	}
}

func (s *pass) retire(b *bus) {
	kept := b.voices[:0]
	for _, place := range b.voices {
		if v := &s.voices[place]; v.end > s.until {
			kept = append(kept, place)
		} else {
			v.source, v.table = nil, nil
			b.ended = append(b.ended, place)
		}
	}
	b.voices = kept
}

// anticipate has the source of the voice after current, and the voice after
// that, fetched into the cache. Without it, a large pool spends half its time
// waiting for memory.
func (s *pass) anticipate(current *voice, next []int32) {
	const cachedSpan = 4096 * wholeFrame // around what was just read
	if len(next) > 1 && s.crowded {
		s.voices[next[1]].claim()
	}
	if len(next) == 0 {
		return
	}
	if v := &s.voices[next[0]]; v.source != current.source || max(v.position-current.position, current.position-v.position) > cachedSpan {
		v.anticipate(s.until)
	}
}
