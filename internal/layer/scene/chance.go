package scene

import "github.com/chaosynth/chaosynth/internal/patch/modulation"

// dice reads a stream of random numbers in order.
type dice struct {
	stream modulation.Stream
	draws  uint64
}

// next returns a number from 0 up to 1.
func (d *dice) next() float64 {
	d.draws++
	return d.stream.At(d.draws)
}

// chance returns the next random number of something that was started: from
// its own dice under scene.independent, and otherwise from those that all share.
func (l *Layer) chance(own *dice) float64 {
	if l.independent {
		return own.next()
	}
	return l.shared.next()
}

// passOn returns the transform for the next thing that a player starts. Its
// dice depend only on the player's, and on how many things came before it.
func (p *player) passOn() transform {
	t := p.above
	t.dice = dice{stream: t.dice.stream.Branch(0).Branch(p.starts)} // no draw has the number 0
	p.starts++
	return t
}

// rootTransform is that of something that starts with the patch. Its dice depend only on its name.
func (l *Layer) rootTransform(n *node) transform {
	t := untouched
	t.dice.stream = modulation.NewStream(uint64(l.shared.stream), n.name)
	return t
}
