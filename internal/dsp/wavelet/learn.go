package wavelet

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// MaxLevels is the depth of the largest tree.
const MaxLevels = 17

const (
	// tries is how many partners a node is offered. The full search takes quadratic time.
	tries = 4
	// mostPredecessors is how many earlier nodes are compared at a Similarity of 1.
	mostPredecessors = 16
)

// Learning says how far a new tree may stray from the one that it is learned from.
type Learning struct {
	// Randomness, from 0 to 1, is how unlike two nodes may be and still
	// exchange their children. At 0 the tree is copied.
	Randomness float64
	// Similarity, from 0 to 1, is how many of a node's predecessors are compared.
	Similarity float64
	// Stop is the level from which whole subtrees are copied.
	Stop int
	// Decibels has a gain for each level, from the highest octave down.
	Decibels [MaxLevels]float64
}

// DefaultLearning suits steady noise.
var DefaultLearning = Learning{Randomness: 0.5, Similarity: 0.25, Stop: 10}

// learner decides which node of a source tree stands at each place of a new one.
type learner struct {
	random *rand.Rand
	origin []int32            // by node of the new tree
	parent []int32            // whose children each node of one level takes
	weight [MaxLevels]float32 // 1 over each level's mean square
}

// learn fills origin level by level. Nodes only ever exchange children, so
// each level keeps its energy exactly.
func (l *learner) learn(source []float32, learning *Learning) {
	l.origin[0], l.origin[1] = 0, 1
	tolerance := float32(8 * learning.Randomness * learning.Randomness) // strangers differ by 2
	for level, first := 0, 1; 2*first < len(source); level, first = level+1, 2*first {
		parents := l.parent[:first]
		copy(parents, l.origin[first:])
		if level < learning.Stop && tolerance > 0 {
			l.weigh(source[first:2*first], level)
			predecessors := int(math.Round(learning.Similarity * float64(min(first/2, mostPredecessors))))
			for i := range parents {
				for range tries {
					if other := l.random.IntN(first); l.distance(source, first+i, int(parents[other]), predecessors) < tolerance {
						parents[i], parents[other] = parents[other], parents[i]
						break
					}
				}
			}
		}
		for i, parent := range parents {
			l.origin[2*(first+i)], l.origin[2*(first+i)+1] = 2*parent, 2*parent+1
		}
	}
}

func (l *learner) weigh(nodes []float32, level int) {
	energy := float32(1e-30)
	for _, node := range nodes {
		energy += node * node
	}
	l.weight[level] = float32(len(nodes)) / energy
}

// distance compares a node of the new tree with one of the source: the mean
// squared difference over their ancestors and predecessors.
func (l *learner) distance(source []float32, node, candidate, predecessors int) float32 {
	level := bits.Len(uint(node)) - 1
	first := 1 << level
	var sum float32
	for back := 1; back <= predecessors; back++ {
		step := source[l.origin[first+(node-back)&(first-1)]] - source[first+(candidate-back)&(first-1)]
		sum += step * step * l.weight[level]
	}
	for up := 0; up <= level; up++ {
		step := source[l.origin[node>>up]] - source[candidate>>up]
		sum += step * step * l.weight[level-up]
	}
	return sum / float32(predecessors+level+1)
}
