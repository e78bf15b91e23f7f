package vocoder

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/chaosynth/chaosynth/internal/dsp/fft"
)

const (
	// overlap is the number of windows over each frame of the output.
	overlap = 4
	// silentPower is far below the power of any bin that can be heard.
	silentPower = 0x1p-60
)

// transform takes sound to spectra and back, under a Hann window of one length.
type transform struct {
	fft    *fft.Single
	size   int // of the window and the silence around it
	length int // of the window
	// bins is size/2+1, rounded up to whole vectors. The extra ones hold 0.
	bins int
	// The window scaled by 1/size, the window itself, and its square.
	analysis, synthesis, weights []float32
	samples                      []float32
}

func newTransform(length int) *transform {
	size := fft.MinSingle
	for size < length {
		size *= 2
	}
	t := &transform{fft: fft.NewSingle(size), size: size, length: length, bins: size/2 + lanes}
	for _, slice := range []*[]float32{&t.analysis, &t.synthesis, &t.weights, &t.samples} {
		*slice = make([]float32, size)
	}
	for i := range length {
		at, hann := (size-length)/2+i, (1-math.Cos(2*math.Pi*float64(i)/float64(length)))/2
		t.analysis[at], t.synthesis[at], t.weights[at] = float32(hann/float64(size)), float32(hann), float32(hann*hann)
	}
	return t
}

func (t *transform) hop() int64 { return int64(t.length / overlap) }

// analyse returns the spectrum of a channel around a position, in the first bins of room.
func (t *transform) analyse(room fft.Split, sound Reader, channel int, centre int64) fft.Split {
	bins := room.Slice(0, t.bins)
	bins.Slice(t.size/2, t.bins).Clear()
	sound.Read(t.samples, channel, centre-int64(t.size/2))
	t.fft.Forward(bins, t.samples, t.analysis)
	return bins
}

// measure sets power to that of all of a source's channels around a position, and leaves their spectra in rooms.
// If there are fewer rooms than channels, they are used again.
func (t *transform) measure(power []float32, rooms []fft.Split, source *Source, centre int64) {
	clear(power)
	for channel := range source.channels {
		loops.addPower(power[:t.bins], t.analyse(rooms[channel%len(rooms)], source.sound, channel, centre))
	}
}

func makeSpectra(channels, bins int) []fft.Split {
	spectra := make([]fft.Split, channels)
	for channel := range spectra {
		spectra[channel] = fft.MakeSplit(bins)
	}
	return spectra
}

const (
	// Random phases are drawn phaseRun at a time, from any place in a table.
	phaseRun    = 128 * lanes
	phasePlaces = 1 << 14
	// incoherentGain makes up for two losses. Random phases spread a window's sound evenly over its length,
	// where the second window leaves 3/8 of its power. And windows then add by power, which leaves 2/3.
	incoherentGain = 2
)

var phaseTable = sync.OnceValue(func() fft.Split {
	table, random := fft.MakeSplit(phasePlaces+phaseRun), rand.New(rand.NewPCG(1, 1))
	for i := range table.Re {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		table.Set(i, complex(incoherentGain*cos, incoherentGain*sin))
	}
	return table
})

// randomPhases returns phaseRun numbers of magnitude incoherentGain.
func randomPhases(random *rand.PCG) fft.Split {
	from := int(random.Uint64() % phasePlaces)
	return phaseTable().Slice(from, from+phaseRun)
}
