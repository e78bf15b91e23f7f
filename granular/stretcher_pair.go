package granular

import "math"

// soundPaired starts a grain that rises exactly as the voice's last one falls,
// and returns the frames until it falls in turn.
func (s *Stretcher) soundPaired(st *stream, onset int64) (wait float64) {
	g := &s.cue.Grain
	if g.Contour.Shape != Hann { // only these two shapes cross at a constant sum
		g.Contour.Shape = Linear
	}
	_, _, _, fall := g.Contour.ramps()
	release := math.Ceil(g.Length * min(fall, 0.5))
	attack := st.release
	if attack == 0 {
		attack = min(release, math.Ceil(firstAttackSeconds*s.pool.rate))
	}
	wanted := max(math.Floor(g.Length), attack+release)
	g.Length = wanted

	margin := 0.0
	aligns := st.release > 0 && s.course.Direction != Alternating && !g.Source.isSine()
	if reach := alignReach(g.Source); aligns && s.course.To-s.course.From > 4*reach+wanted*math.Abs(s.pool.stride(g)) {
		margin = reach
	}
	if s.place(onset, margin); !(g.Length >= 2 && math.Abs(g.Position) < maxPosition) {
		st.release = 0
		return wanted
	}
	stride := s.pool.stride(g)
	if margin > 0 {
		g.Position = s.aligner.align(splice{g.Source, st.resume, g.Position, attack * stride})
	}
	if g.Length < wanted {
		attack, release = attack*g.Length/wanted, math.Ceil(release*g.Length/wanted)
	}
	g.Contour = Contour{Shape: g.Contour.Shape, Attack: attack / g.Length, Release: release / g.Length}
	wait, st.release = g.Length-release, 0
	if s.start(1 / math.Sqrt(float64(max(1, s.course.Crowd)))) {
		st.release, st.resume = release, g.Position+stride*wait
	}
	return wait
}

// firstAttackSeconds spares the attack that a source may begin with.
const firstAttackSeconds = 0.002

// The search for the best match first runs on sums of neighbouring frames, at
// about coarseRate, and is then refined frame by frame.
const (
	coarseRate    = 12000
	coarseReach   = 128 // half a period of 47 Hz
	coarseLongest = 256
	coarseLeast   = 32
	widestSum     = 16
	alignChannels = 2
)

// splice is a crossfade from one place in a source to about another, over
// span frames: negative for grains that read backward.
type splice struct {
	source         *Source
	from, to, span float64
}

// aligner moves a splice to where both sides have the most similar waveform,
// as in Verhelst and Roelands's WSOLA. Without that, every crossfade would
// bend the pitch of a steady tone and dent its level.
type aligner struct {
	// The voices of several outputs ask for the same splice in turn.
	asked  splice
	answer float64

	leaving [coarseLongest * widestSum]float32
	arrival [(coarseLongest + 2*coarseReach) * widestSum]float32
	// Indexed by shift.
	products, energies [2*coarseReach + 1]float32
}

func sumWidth(source *Source) int { return max(1, min(int(source.rate/coarseRate+0.5), widestSum)) }

// alignReach is the most source frames by which align moves a grain.
func alignReach(source *Source) float64 { return float64((coarseReach + 1) * sumWidth(source)) }

// align returns the position near c.to at which the next grain should start.
func (a *aligner) align(c splice) float64 {
	width := sumWidth(c.source)
	if math.Abs(c.to-c.from) <= float64(coarseReach*width) {
		return c.from
	}
	if c == a.asked {
		return a.answer
	}
	points := max(coarseLeast, int(min(math.Abs(c.span)/float64(width), coarseLongest)))
	from, to := int64(math.Floor(c.from)), int64(c.to)
	if c.span < 0 {
		from, to = from-int64(points*width), to-int64(points*width)
	}
	to += a.bestShift(c.source, from, to, points, coarseReach, width)
	to += a.bestShift(c.source, from, to, points*width, width-1, 1)
	a.asked, a.answer = c, c.from+float64(to-from)
	return a.answer
}

// bestShift compares points sums of width frames at from with those up to
// reach sums to each side of to, and returns the best shift of to in frames.
func (a *aligner) bestShift(source *Source, from, to int64, points, reach, width int) int64 {
	products, energies := a.products[:2*reach+1], a.energies[:2*reach+1]
	clear(products)
	clear(energies)
	for channel := range min(source.Channels(), alignChannels) {
		leaving := summed(a.leaving[:points*width], source, channel, from, width)
		arrival := summed(a.arrival[:(points+2*reach)*width], source, channel, to-int64(reach*width), width)
		energy := float64(dot(arrival[:points-1], arrival))
		for shift := range products {
			first, last := float64(arrival[shift]), float64(arrival[shift+points-1])
			energy += last * last
			products[shift] += dot(leaving, arrival[shift:])
			energies[shift] += float32(max(energy, 0))
			energy -= first * first
		}
	}
	best, bestScore := reach, 0.0
	for shift, product := range products {
		// The weight favours the nearest of equally good matches.
		distance := float64(shift-reach) / coarseReach
		score := float64(product) / math.Sqrt(float64(energies[shift])+1e-12) * (1 - 0.05*distance*distance)
		if score > bestScore {
			best, bestScore = shift, score
		}
	}
	return int64((best - reach) * width)
}

// summed fills frames from the source, and returns the sums of each width of them.
func summed(frames []float32, source *Source, channel int, from int64, width int) []float32 {
	source.assemble(frames, channel, from, false)
	sums := frames[:len(frames)/width]
	for i := 0; width > 1 && i < len(sums); i++ {
		var sum float32
		for _, frame := range frames[i*width:][:width] {
			sum += frame
		}
		sums[i] = sum
	}
	return sums
}

// dot rounds each product, so that every processor picks the same match.
func dot(a, b []float32) float32 {
	var even, odd float32
	b = b[:len(a)]
	for i := 1; i < len(a); i += 2 {
		even += float32(a[i-1] * b[i-1])
		odd += float32(a[i] * b[i])
	}
	if len(a)%2 == 1 {
		even += float32(a[len(a)-1] * b[len(a)-1])
	}
	return even + odd
}
