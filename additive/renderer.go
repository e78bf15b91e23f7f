package additive

import (
	"slices"

	"github.com/chaosynth/chaosynth/internal/rt/workers"
)

// sharedWork is the least oscillators times frames for which it pays to share
// a segment among workers.
const sharedWork = 384 * segmentFrames

// renderer makes one segment of one voice at a time.
type renderer struct {
	kernels
	team   *workers.Team
	task   func(batch, worker int) // renderBatch, bound once
	voice  *activeParticle
	sums   [][2]plane         // by batch
	chirps [][batchSize]chirp // by worker
	unity  []float32
}

func newRenderer(k kernels, count, oscillators, batches int) *renderer {
	count = min(count, batches)
	if oscillators*segmentFrames < sharedWork {
		count = 1
	}
	r := &renderer{
		kernels: k,
		team:    workers.New(count),
		sums:    make([][2]plane, batches),
		chirps:  make([][batchSize]chirp, count),
		unity:   slices.Repeat([]float32{1}, segmentFrames),
	}
	r.task = r.renderBatch
	return r
}

// render leaves the segment in the voice's sound.
func (r *renderer) render(v *activeParticle, s segment) {
	r.voice, v.rendered = v, s
	frames := s.end - s.start
	if v.size*frames >= sharedWork {
		r.team.Run(len(v.batches), r.task)
	} else {
		for i := range v.batches {
			r.renderBatch(i, 0)
		}
	}
	for channel := range v.sound {
		clear(v.sound[channel][:frames])
	}
	for i, b := range v.batches {
		for side, channel := range b.route.channels() {
			if channel < len(v.sound) {
				r.addProduct(v.sound[channel][:], r.sums[i][side][:], r.unity[:frames])
			}
		}
	}
}

func (r *renderer) renderBatch(index, worker int) {
	v, sum := r.voice, &r.sums[index]
	oscillators, start := v.batches[index].oscillators, v.rendered.start
	rows := roundUp(v.rendered.end-start, rowMultiple*rowFrames) / rowFrames
	clear(sum[0][:rows*rowFrames])
	clear(sum[1][:rows*rowFrames])
	if start >= v.glide {
		r.steady(sum, oscillators, uint64(start), rows)
		return
	}
	chirps, at := r.chirps[worker][:len(oscillators)], v.instant(int64(start))
	for i := range chirps {
		chirps[i].set(&oscillators[i], at)
	}
	r.gliding(sum, chirps, rows)
}

// addProduct adds src times gains to dst, for as many frames as gains has.
func (r *renderer) addProduct(dst, src, gains []float32) {
	whole := len(gains) / rowFrames * rowFrames
	if whole > 0 {
		r.product(dst[:whole], src[:whole], gains[:whole])
	}
	productGo(dst[whole:], src[whole:], gains[whole:])
}
