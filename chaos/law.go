package chaos

import (
	"fmt"
	"math"
)

// Rule says how a cell's next state follows from its neighbourhood. Over the
// eight neighbours, P counts the quiescent, B the burned and D the rest, and S
// is the sum of their states. Under every rule a burned cell becomes
// quiescent, and every result is capped at the burned state.
type Rule uint8

const (
	// Chaos is Miranda's rule. A quiescent cell becomes ⌊P/R1⌋ + ⌊B/R2⌋, and a
	// depolarised one K + ⌊S/max(P, 1)⌋.
	Chaos Rule = iota
	// Hodgepodge is Gerhardt and Schuster's rule. A quiescent cell becomes
	// ⌊D/R1⌋ + ⌊B/R2⌋, and a depolarised one in state s, K + ⌊(S+s)/(D+1)⌋.
	Hodgepodge
)

// String returns "chaos" or "hodgepodge".
func (r Rule) String() string {
	switch r {
	case Chaos:
		return "chaos"
	case Hodgepodge:
		return "hodgepodge"
	}
	return fmt.Sprintf("rule(%d)", uint8(r))
}

// Edges says what lies beyond the grid.
type Edges uint8

const (
	// Wrap joins opposite edges into a torus.
	Wrap Edges = iota
	// Closed surrounds the grid with quiescent cells.
	Closed
)

// String returns "wrap" or "closed".
func (e Edges) String() string {
	switch e {
	case Wrap:
		return "wrap"
	case Closed:
		return "closed"
	}
	return fmt.Sprintf("edges(%d)", uint8(e))
}

// The range of Law.States.
const (
	MinStates = 3
	MaxStates = 256
)

// Law is everything that decides a grid's next tick, other than its cells.
type Law struct {
	Rule   Rule
	Edges  Edges
	States int     // 0 is quiescent, States-1 burned, the rest depolarised
	R1, R2 float64 // resistances to waking; above 0
	K      int     // what a depolarised cell gains each tick; from 0
}

func (l Law) check() error {
	switch {
	case l.Rule > Hodgepodge:
		return fmt.Errorf("%v is unknown; the rules are %v and %v", l.Rule, Chaos, Hodgepodge)
	case l.Edges > Closed:
		return fmt.Errorf("%v is unknown; edges are %v or %v", l.Edges, Wrap, Closed)
	case l.States < MinStates || l.States > MaxStates:
		return fmt.Errorf("states is %d; it must be from %d to %d", l.States, MinStates, MaxStates)
	case !isResistance(l.R1):
		return fmt.Errorf("r1 is %v; it must be a finite number above 0", l.R1)
	case !isResistance(l.R2):
		return fmt.Errorf("r2 is %v; it must be a finite number above 0", l.R2)
	case l.K < 0:
		return fmt.Errorf("k is %d; it must be 0 or more", l.K)
	}
	return nil
}

func isResistance(r float64) bool { return r > 0 && !math.IsInf(r, 1) }
