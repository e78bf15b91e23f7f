// Package wavelet makes endless texture from a sound by wavelet-tree learning,
// after Dubnov, Bar-Joseph, El-Yaniv, Lischinski and Werman.
//
// A tree of 2ⁿ frames is a slice in heap order: index 0 is the mean, index 1
// the root, and node i has the children 2i and 2i+1. Level l is the nodes from
// 2ˡ up to 2ˡ⁺¹, and the last level is the highest octave.
package wavelet

const taps = 10

// smooth is Daubechies' scaling filter with five vanishing moments, and detail its mirror.
var (
	smooth = [taps]float32{
		0.160102397974193, 0.603829269797190, 0.724308528437773, 0.138428145901320, -0.242294887066382,
		-0.032244869584638, 0.077571493840046, -0.006241490212798, -0.012580751999082, 0.003335725285474,
	}
	detail = func() (mirror [taps]float32) {
		for i := range mirror {
			mirror[i] = smooth[taps-1-i] * float32(1-2*(i%2))
		}
		return mirror
	}()
)

// lead centres the filters, so that a node lies at the same time as its children.
const lead = taps/2 - 1

// decompose turns one period of a sound, a power of two long, into its tree.
// The scratch needs taps more places than the tree.
func decompose(tree, scratch []float32) {
	for size := len(tree); size > 1; size /= 2 {
		for i := range size + taps {
			scratch[i] = tree[(i-lead)&(size-1)]
		}
		for i := range size / 2 {
			var low, high float32
			for tap, sample := range (*[taps]float32)(scratch[2*i:]) {
				low += smooth[tap] * sample
				high += detail[tap] * sample
			}
			tree[i], tree[size/2+i] = low, high
		}
	}
}

// recompose is the inverse of decompose.
func recompose(tree, scratch []float32) {
	for size := 2; size <= len(tree); size *= 2 {
		clear(scratch[:size+taps])
		for i := range size / 2 {
			low, high, span := tree[i], tree[size/2+i], (*[taps]float32)(scratch[2*i:])
			for tap := range span {
				span[tap] += smooth[tap]*low + detail[tap]*high
			}
		}
		clear(tree[:size])
		for i, sample := range scratch[:size+taps] {
			tree[(i-lead)&(size-1)] += sample
		}
	}
}
