package chaos_test

import (
	"math"

	"github.com/chaosynth/chaosynth/chaos"
)

// referenceStep is the automaton written plainly. Every kernel is held to it.
func referenceStep(cells [][]uint8, law chaos.Law) [][]uint8 {
	next := make([][]uint8, len(cells))
	for y, row := range cells {
		next[y] = make([]uint8, len(row))
		for x, state := range row {
			next[y][x] = referenceRule(int(state), neighbours(cells, x, y, law.Edges), law)
		}
	}
	return next
}

func neighbours(cells [][]uint8, x, y int, edges chaos.Edges) (states [8]int) {
	width, height := len(cells[0]), len(cells)
	for i, offset := range [8][2]int{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}} {
		nx, ny := x+offset[0], y+offset[1]
		if inside := nx >= 0 && nx < width && ny >= 0 && ny < height; inside || edges == chaos.Wrap {
			states[i] = int(cells[(ny+height)%height][(nx+width)%width])
		}
	}
	return states
}

func referenceRule(state int, neighbours [8]int, law chaos.Law) uint8 {
	var quiescent, depolarised, burned, sum int
	for _, neighbour := range neighbours {
		sum += neighbour
		switch neighbour {
		case 0:
			quiescent++
		case law.States - 1:
			burned++
		default:
			depolarised++
		}
	}
	var next float64
	switch {
	case state == law.States-1:
		next = 0
	case state == 0 && law.Rule == chaos.Chaos:
		next = math.Floor(float64(quiescent)/law.R1) + math.Floor(float64(burned)/law.R2)
	case state == 0:
		next = math.Floor(float64(depolarised)/law.R1) + math.Floor(float64(burned)/law.R2)
	case law.Rule == chaos.Chaos:
		next = float64(law.K) + float64(sum/max(quiescent, 1))
	default:
		next = float64(law.K) + float64((sum+state)/(depolarised+1))
	}
	return uint8(min(next, float64(law.States-1)))
}
