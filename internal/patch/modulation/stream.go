package modulation

// Stream is a sequence of random numbers that can be read at any index, so a
// grain's values do not depend on what else was drawn. Stored patches rely on
// these exact numbers.
type Stream uint64

// NewStream returns the stream that a seed gives to one named use.
func NewStream(seed uint64, name string) Stream {
	stream := Stream(seed)
	for i := range len(name) {
		stream = stream.Branch(uint64(name[i]))
	}
	return stream
}

// Branch returns an independent stream for each n. It is Steele, Lea and
// Flood's SplitMix64.
func (s Stream) Branch(n uint64) Stream {
	x := uint64(s) + (n+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return Stream(x ^ x>>31)
}

// At returns the nth number, uniform from 0 up to but excluding 1.
func (s Stream) At(n uint64) float64 {
	return float64(s.Branch(n)>>11) / (1 << 53)
}
