package reverb

import (
	"math"

	"github.com/chaosynth/chaosynth/internal/dsp/fade"
	"github.com/chaosynth/chaosynth/internal/patch/modulation"
)

const (
	// order is the number of lines: enough for an unrelated signal on every channel.
	order      = 16
	stepFrames = 128

	// The loop's delays at size 1, in seconds.
	shortestLoop, longestLoop = 0.037, 0.131
	// Every fourth line drifts, by up to driftSeconds and at about driftHertz.
	driftSeconds, driftHertz = 0.0008, 0.5

	// losslessDecay is the decay, in seconds at size 1, from which the diffusers need no loss:
	// the tail falls by under 3 dB in the time that they take.
	losslessDecay = 1.5

	// floor is added in every recursion, which keeps silence clear of slow denormal numbers.
	floor = 1e-20
)

// diffuserSeconds is the longest delay of each diffusing stage at size 1.
var diffuserSeconds = [...]float64{0.007, 0.019, 0.043}

// bundle is one span of every line.
type bundle [order][]float32

func newBundle() (b bundle) {
	for i := range b {
		b[i] = make([]float32, stepFrames)
	}
	return b
}

func (b *bundle) cut(frames int) {
	for i := range b {
		b[i] = b[i][:frames]
	}
}

// scatter multiplies by a Hadamard matrix, which gives every line an equal part
// of each and keeps their energy. Some rows are negated so that, unlike the
// plain matrix, it does not undo itself on the next pass.
func (b *bundle) scatter() {
	for i := range 4 {
		butterfly(b[4*i], b[4*i+1], b[4*i+2], b[4*i+3])
	}
	for i := range 4 {
		butterfly(b[i], b[i+4], b[i+8], b[i+12])
	}
}

func butterfly(a, b, c, d []float32) {
	b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
	for i := range a {
		sum, difference, otherSum, otherDifference := 0.5*(a[i]+b[i]), 0.5*(a[i]-b[i]), 0.5*(c[i]+d[i]), 0.5*(c[i]-d[i])
		a[i], b[i], c[i], d[i] = sum+otherSum, difference+otherDifference, sum-otherSum, otherDifference-difference
	}
}

// room is the settings of a network.
type room struct{ decay, damping, size, motion float64 }

// network is a feedback delay network after Jot and Chaigne, behind stages
// that turn each input sample into 4096 echoes without colouring it.
type network struct {
	rate      float64
	diffusers [len(diffuserSeconds)][order]tap
	// The diffusers' gains move over each step, to reach diffuserGoals.
	diffuserGains [len(diffuserSeconds)][order]fade.Line
	diffuserGoals [len(diffuserSeconds)][order]float32
	loops         [order]tap
	losses        [order]loss
	goals         [order]loss // which they reach by the end of the step
	tuned         room
	// drive is the input gain at which the output has the input's power.
	drive float64
	echo  bundle
}

// tap is a line and its delay in frames at size 1.
type tap struct {
	line
	frames float64
}

// loss is a one-pole low-pass filter that takes from a line in proportion to its length.
type loss struct {
	gain, pole         float32
	gainPace, polePace float32 // per frame
	last               float32
}

func (l *loss) next(sample float32) float32 {
	l.gain, l.pole = l.gain+l.gainPace, l.pole+l.polePace
	l.last = l.gain*sample + floor + l.pole*l.last
	return l.last
}

func newNetwork(rate, largest float64) *network {
	n := &network{rate: rate, echo: newBundle()}
	// Delays are spread evenly and then unevenly nudged, so that no two share their echoes. They
	// belong to the room, not to the patch's seed.
	dice := modulation.NewStream(0, "reverb")
	for i := range order {
		for stage, seconds := range diffuserSeconds {
			rank := (i*(2*stage+5) + stage) % order
			frames := rate * seconds * (float64(rank) + dice.Branch(uint64(stage)).At(uint64(i))) / order
			n.diffusers[stage][i] = tap{newLine(frames * largest), frames}
		}
		place := (float64(i*7%order) + 0.8*dice.At(uint64(i))) / order
		frames := rate * shortestLoop * math.Pow(longestLoop/shortestLoop, place)
		n.loops[i] = tap{newLine(n.loopDelay(frames, largest) + 2*driftSeconds*rate), frames}
	}
	return n
}

// loopDelay is longer than a step, so that a whole span can be read before it is written.
func (n *network) loopDelay(frames, size float64) float64 {
	if delay := math.Round(frames * size); delay > stepFrames+leastDelay {
		return delay
	}
	return stepFrames + leastDelay + math.Mod(math.Round(frames*7), stepFrames/2)
}

// step begins the step at a frame.
func (n *network) step(r room, frame int64) {
	for stage := range n.diffusers {
		for i := range order {
			diffuser := &n.diffusers[stage][i]
			diffuser.glide(math.Round(diffuser.frames * r.size))
		}
	}
	for i := range n.loops {
		delay := n.loopDelay(n.loops[i].frames, r.size)
		if i%4 == 0 {
			turns := float64(frame) / n.rate * driftHertz * (0.6 + float64(i)/(order*math.Phi))
			delay += r.motion * driftSeconds * n.rate * (1 + math.Sin(2*math.Pi*turns+float64(i)))
		}
		n.loops[i].glide(delay)
	}
	first := n.tuned == room{}
	if r != n.tuned {
		n.tune(r)
	}
	for stage := range n.diffuserGoals {
		for i, goal := range n.diffuserGoals[stage] {
			gain := &n.diffuserGains[stage][i]
			if gain.Toward(goal); first {
				gain.From = goal
			}
		}
	}
	for i, goal := range n.goals {
		l := &n.losses[i]
		if first {
			*l = goal
		}
		l.gainPace, l.polePace = (goal.gain-l.gain)/stepFrames, (goal.pole-l.pole)/stepFrames
	}
}

func (n *network) tune(r room) {
	n.tuned = r
	cosine, kept := math.Cos(2*math.Pi*min(r.damping/n.rate, 0.5)), 0.0
	// Past the Nyquist frequency, the loss there goes on shrinking as it would below.
	strength := min(1, n.rate*n.rate/(4*r.damping*r.damping))
	for i := range n.losses {
		gain := math.Pow(1e-3, n.loopDelay(n.loops[i].frames, r.size)/(r.decay*n.rate))
		extra := math.Pow(gain, 2*strength) // in power, at the damping frequency
		middle := (1 - extra*cosine) / (1 - extra)
		pole := 1 / (middle + math.Sqrt(middle*middle-1))
		n.goals[i].gain, n.goals[i].pole = float32(gain*(1-pole)), float32(pole)
		kept += gain * gain / order
	}
	n.drive = math.Sqrt(1 - kept)
	n.tuneDiffusers(r)
}

// tuneDiffusers makes the first echoes fall as the tail does. Without that, a
// short decay would begin with a level burst. Each stage keeps its power.
func (n *network) tuneDiffusers(r room) {
	decaysPerFrame := max(1/r.decay-1/(losslessDecay*r.size), 0) / n.rate
	for stage := range n.diffusers {
		var gains [order]float64
		power := 0.0
		for i := range gains {
			gains[i] = math.Pow(1e-3, n.diffusers[stage][i].frames*r.size*decaysPerFrame)
			power += gains[i] * gains[i] / order
		}
		for i, gain := range gains {
			n.diffuserGoals[stage][i] = float32(gain / math.Sqrt(power))
		}
	}
}

// process replaces a span of input with the reverberation on each line.
func (n *network) process(b *bundle, frame int64) {
	for stage := range n.diffusers {
		for i, span := range b {
			n.diffusers[stage][i].write(span, frame)
			n.diffusers[stage][i].read(span, frame)
			if gain := n.diffuserGains[stage][i]; !gain.IsAt(1) {
				for j := range span {
					span[j] *= gain.At(int(frame%stepFrames)+j, stepFrames)
				}
			}
		}
		b.scatter()
	}
	n.echo.cut(len(b[0]))
	for i, span := range n.echo {
		n.loops[i].read(span, frame)
	}
	for i := 0; i < order; i += 2 {
		absorb(&n.losses[i], &n.losses[i+1], n.echo[i], n.echo[i+1])
	}
	n.echo.scatter()
	for i, span := range b {
		for j, echo := range n.echo[i][:len(span)] {
			span[j] += echo
		}
		n.loops[i].write(span, frame)
	}
}

// absorb filters two lines at once, since each sample of one must wait for its last.
func absorb(first, second *loss, a, b []float32) {
	b = b[:len(a)]
	for i := range a {
		a[i], b[i] = first.next(a[i]), second.next(b[i])
	}
}
