package automaton

// Tick is one step of the automaton, reduced to what drives a sound. It is
// valid until the next call of Automaton.Next.
type Tick struct {
	Index   int64   // steps since the grid was made
	Seconds float64 // its onset, since the patch began
	Frames  int64   // until the next tick
	// Last marks the grid after the final step of a sound of known length.
	// It makes no particle, and no tick follows it.
	Last bool

	Cols, Rows, States int

	// Frequencies has one partial per region or, if ByState, one per state
	// that is as loud as its share.
	Frequencies []float64
	ByState     bool
	// Levels has each region's state from 0 to 1, and Shares each state's share
	// of the grid. They are empty unless something in the patch needs them.
	Levels, Shares []float64
	// Filled has each level within its region's recent range, whenever Levels has them.
	Filled []float64
	// Firing has each region's number of burned cells, likewise only if needed.
	Firing []int
	// FiringCells is an even sample of the burned cells, which are FiringShare of
	// the grid, and PaintedCells of those that a player has just painted. Likewise.
	FiringCells, PaintedCells []FiringCell
	FiringShare               float64
	// Pitches has the states' frequencies, rising. It is shared, and never changes.
	Pitches []float64
	Cells   int // in the whole grid

	Motion Motion

	// Stamp is for Config.Watch, to know this tick again when it is heard.
	Stamp uint64
}

func newTick(regions, states int) *Tick {
	return &Tick{
		Frequencies:  make([]float64, 0, max(regions, states)),
		Levels:       make([]float64, 0, regions),
		Filled:       make([]float64, 0, regions),
		FiringCells:  make([]FiringCell, 0, maxFiringCells),
		PaintedCells: make([]FiringCell, 0, maxPaintedCells),
		Firing:       make([]int, 0, regions),
		Shares:       make([]float64, 0, states),
	}
}
