package vocoder

import (
	"math"
	"math/rand/v2"
)

// Rain, applause and wind are textures: steady noise that is made of many small events. Stretching
// the events would turn it into something else. So a texture is made longer from pieces of
// itself, each played as it is, and taken at random from around the head.

const (
	// textureReach is how many sections to each side of the head may give pieces, about half a second.
	textureReach = 11
	// A texture has at least leastTexture sections, whose level lies within likeLevel decibels
	// of that at the head. Apart from that, no band differs by more than likeBand.
	leastTexture        = 12
	likeLevel, likeBand = 3.5, 4.0
	// textureWindow is the window that joins pieces.
	textureWindow = 1
	// A piece lasts until it has strayed from the head by one to three times pieceSections.
	pieceSections = 2.5
	// spliceGain is for the window to each side of a splice. Unrelated pieces add by power, and would dip by 3 dB.
	spliceGain = 1.3

	// A bin is a peak if it has peakProminence times the mean power of the bins to either side.
	peakProminence = 8
	// A section holds a tone if peaks have toneShare of its power, or if one has
	// lasted for toneSections and has more than faintShare.
	toneShare    = 0.3
	toneSections = 3
	faintShare   = 1e-4
)

// colourEdges are the tops of a colour's bands, in 64ths of the Nyquist frequency. A narrower band would vary too much by chance.
var colourEdges = [...]int{1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 25, 30, 38, 48}

// colour is the level of a section in each band, in decibels.
type colour [len(colourEdges)]float32

func colourOf(power []float32) (c colour) {
	from := 0
	for band, edge := range colourEdges {
		to, sum := len(power)*edge/64, float32(0)
		for _, p := range power[from:to] {
			sum += p
		}
		c[band], from = float32(10*math.Log10(float64(sum+quietPower))), to
	}
	return c
}

// level is the mean of the bands.
func (c *colour) level() (mean float32) {
	for _, level := range c {
		mean += level
	}
	return mean / float32(len(c))
}

// isLike allows for a drop or a clap, which raises all bands a little, but not for a call, which raises a few.
func (c *colour) isLike(other *colour) bool {
	louder := c.level() - other.level()
	for band, level := range c {
		if rise := level - other[band] - louder; rise*rise > likeBand*likeBand {
			return false
		}
	}
	return louder*louder <= likeLevel*likeLevel
}

// colourAround returns the mean colour of about a quarter second around a section, within some sections.
func (g *guide) colourAround(index int64, within texture) (mean colour) {
	const count = 5
	first := max(within.first, min(index-count/2, within.end-count))
	for index := first; index < first+count; index++ {
		for band, level := range g.section(index).colour {
			mean[band] += level / count
		}
	}
	return mean
}

// holdsTone judges a section by its power spectrum. ages counts the sections in a row in which each bin was a peak.
func holdsTone(power []float32, ages []uint8) bool {
	const gap, side = 3, 4 // bins
	var all, peaks, lasting float32
	for k := gap; k+gap+side <= len(power); k++ {
		p, above := power[k], power[k+gap:][:side]
		all += p
		isPeak := p > peakProminence*(above[0]+above[1]+above[2]+above[3])/side
		if isPeak {
			below, sum := power[max(0, k-gap-side+1):k-gap+1], float32(0)
			for _, value := range below {
				sum += value
			}
			isPeak = p > peakProminence*sum/float32(len(below))
		}
		if !isPeak {
			ages[k] = 0
			continue
		}
		peaks += p
		if ages[k] = min(ages[k]+1, toneSections); ages[k] == toneSections {
			lasting += p
		}
	}
	return peaks > toneShare*all || lasting > faintShare*all
}

// texture is a run of sections, from first up to end.
type texture struct{ first, end int64 }

// textureAt returns the texture around a position and within a course, and whether there is one.
func (g *guide) textureAt(position int64, course *Course) (texture, bool) {
	known := min(g.measured, int64(course.To)/g.sectionFrames)
	here := max(0, min(position/g.sectionFrames, g.measured-1))
	first, end := max(0, here-textureReach, int64(course.From)/g.sectionFrames), min(known, here+textureReach+1)
	if end-first < leastTexture || g.section(here).holdsTone {
		return texture{}, false
	}
	usual := g.colourAround(here, texture{first, end})
	belongs := func(index int64) bool {
		if index < first || index >= end {
			return false
		}
		s := g.section(index)
		// Every recording has an attack at frame 0, which may be none.
		return !s.holdsTone && s.attack <= 0 && s.colour.isLike(&usual)
	}
	t := texture{here, here}
	for belongs(t.end) {
		t.end++
	}
	for t.end > here && belongs(t.first-1) {
		t.first--
	}
	return t, t.end-t.first >= leastTexture
}

// piecer chooses the pieces of a texture.
type piecer struct {
	random    rand.PCG
	isPlaying bool
	// leads is the position less the output frame, for the present piece and then for those before it.
	leads [3]int64
	// left is how much further the piece may stray from the head, in frames. At 0 it has ended.
	left float64
}

func (p *piecer) chance() float64 { return float64(p.random.Uint64()>>11) / (1 << 53) }

// place returns the window for an output frame, while the head is in a texture. The first piece begins at the head.
func (p *piecer) place(g *guide, t texture, head, frame, length int64, pace float64) placement {
	lowest, highest := t.first*g.sectionFrames+length/2, t.end*g.sectionFrames-length/2
	isSplice := p.isPlaying && p.left <= 0
	if isSplice || !p.isPlaying {
		p.left = (1 + 2*p.chance()) * pieceSections * float64(g.sectionFrames)
	}
	switch {
	case isSplice:
		p.begin(lowest-frame, highest-2*g.sectionFrames-frame, 3*g.sectionFrames)
	case !p.isPlaying:
		p.isPlaying, p.leads = true, [3]int64{head - frame, head - frame, head - frame}
	}
	position, hop := frame+p.leads[0], length/overlap
	if p.left -= float64(hop) * math.Abs(1-pace); position+hop > highest || position < lowest-length {
		p.left = 0
	}
	wanted, found := g.colourAround(head/g.sectionFrames, t), g.colourAround(position/g.sectionFrames, t)
	gain := math.Pow(10, float64(wanted.level()-found.level())/20)
	if isSplice || p.left <= 0 {
		gain *= spliceGain
	}
	return placement{position: position, window: textureWindow, attack: none, pieceGain: float32(gain)}
}

// begin chooses the next piece's lead. One that is close to a recent lead would be heard as an echo,
// so it draws a few times for one that is far enough, and takes the furthest.
func (p *piecer) begin(least, most, farEnough int64) {
	const draws = 8
	var best, furthest int64 = 0, -1
	for draw := 0; draw < draws && furthest < farEnough; draw++ {
		lead, nearest := least+int64(p.chance()*float64(most-least)), int64(math.MaxInt64)
		for _, recent := range p.leads {
			nearest = min(nearest, max(lead-recent, recent-lead))
		}
		if nearest > furthest {
			best, furthest = lead, nearest
		}
	}
	p.leads = [3]int64{best, p.leads[0], p.leads[1]}
}
