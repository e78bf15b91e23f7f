package meter

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/automaton"
)

// Cells returns the grid of the latest tick, or nil if there is none or it is too large to be copied whole. [any goroutine]
func (m *Meter) Cells() *automaton.Cells {
	latest := m.ticks.stamps.Load()
	for stamp := latest; stamp > 0 && stamp+tickSlots > latest; stamp-- {
		if cells, found := m.ticks.slots[stamp%tickSlots].cells(stamp); found {
			return cells
		}
	}
	return nil
}

func (s *tickSlot) cells(stamp uint64) (cells *automaton.Cells, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stamp == stamp && s.grid.Size.X*s.grid.Size.Y <= wholeGrid {
		cells = &automaton.Cells{Width: s.grid.Size.X, States: slices.Clone(s.picture.States)}
	}
	return cells, s.stamp == stamp
}
