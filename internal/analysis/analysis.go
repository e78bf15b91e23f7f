// Package analysis takes a recording apart, after Misra, Cook and Wang's
// TAPESTREA: into sinusoidal events, transients and a background.
//
// Peaks in short spectra are joined into tracks. Each track is then fitted to
// the waveform and subtracted in phase. Transients are found in what is left,
// and the rest, with its holes mended, is the background.
package analysis

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chaosynth/chaosynth/internal/dsp/planar"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/template"
)

// silence is the peak below which there is nothing to analyse. It lies just
// above one step of 16 bits, since tools dither the silence that they write.
const silence = 1.5 / 32768

// Result is the parts of a recording.
type Result struct {
	// Sines, Transients and Background have the recording's rate, channels and
	// length, and are silent outside the rectangle.
	Sines, Transients, Background *soundfile.Sound

	// Events and Hits are the sinusoidal and the transient templates, by onset.
	Events, Hits []*template.Template
	// Texture is the steady part of the background, and Residual all of it, as templates.
	Texture, Residual *template.Template

	// From and To are the frames of the rectangle, and Window those of one spectrum.
	From, To, Window int
}

// Seconds is the length of the rectangle.
func (r *Result) Seconds() float64 { return float64(r.To-r.From) / float64(r.Sines.Rate) }

// job is one analysis under way.
type job struct {
	Settings
	ctx      context.Context
	progress func(done float64)
	rate     float64
	stft     *stft
	source   [][]float32 // the rectangle's frames
	rest     [][]float32 // those, less what has been taken out
}

// progressSpan is a step's share of the whole work, for the progress bar.
type progressSpan struct{ from, to float64 }

var (
	pickingPeaks  = progressSpan{0, 0.25}
	fittingTracks = progressSpan{0.25, 0.45}
	refiningFit   = progressSpan{0.45, 0.65}
	filtering     = progressSpan{0.65, 0.7}
	fillingHoles  = progressSpan{0.7, 0.8}
	smoothing     = progressSpan{0.8, 1}
)

// proceed reports progress, and whether the job should go on.
func (j *job) proceed(s progressSpan, done, all int) bool {
	if j.progress != nil {
		j.progress(s.from + (s.to-s.from)*float64(done)/float64(all))
	}
	return j.ctx.Err() == nil
}

// share does the pieces from 0 up to count on the workers, each with spectra
// of its own, until the job is cancelled. Only the first worker reports progress.
func (j *job) share(count int, work func(own *job, piece int)) {
	var next atomic.Int64
	run := func(own *job) {
		for piece := int(next.Add(1)) - 1; piece < count && j.ctx.Err() == nil; piece = int(next.Add(1)) - 1 {
			work(own, piece)
		}
	}
	var others sync.WaitGroup
	for range min(j.Workers, count) - 1 {
		own := *j
		own.progress, own.stft = nil, newSTFT(j.stft.size)
		others.Go(func() { run(&own) })
	}
	run(j)
	others.Wait()
}

// Analyze takes a sound apart. progress, unless nil, is told the share that is done.
func Analyze(ctx context.Context, sound *soundfile.Sound, settings Settings, progress func(done float64)) (*Result, error) {
	from, to, err := settings.locate(sound)
	if err != nil {
		return nil, err
	}
	source := crop(sound.Channels, from, to)
	j := &job{Settings: settings, ctx: ctx, progress: progress, rate: float64(sound.Rate), source: source}
	if err := j.chooseWindow(source); err != nil {
		return nil, err
	}
	loudest := float64(planar.PeakOf(source))
	if loudest < silence {
		return nil, errors.New("there is only silence to analyse: nothing passes -86 dBFS")
	}
	r := &Result{From: from, To: to, Window: j.stft.size}
	r.Sines, r.Transients, r.Background = silenceLike(sound), silenceLike(sound), silenceLike(sound)
	j.rest = crop(r.Background.Channels, from, to)
	for channel, samples := range source {
		copy(j.rest[channel], samples)
	}

	tracks := j.findTracks()
	j.subtract(tracks)
	for channel, sines := range crop(r.Sines.Channels, from, to) {
		for i := range sines {
			sines[i] = source[channel][i] - j.rest[channel][i]
		}
	}
	r.Events = j.events(tracks)
	lobes := j.lobes(tracks)

	j.keepBand()
	bursts, holes := j.findBursts(loudest)
	bursts = j.returnMisfits(bursts, lobes, crop(r.Sines.Channels, from, to))
	r.Hits = j.lift(bursts, crop(r.Transients.Channels, from, to))
	j.fill(holes)
	j.smoothOut(lobes)
	ambience := j.ambience(crop(r.Sines.Channels, from, to))
	r.Texture = &template.Template{Kind: template.Background, Sound: &soundfile.Sound{Rate: sound.Rate, Channels: ambience}}
	r.Residual = &template.Template{Kind: template.Background, Sound: &soundfile.Sound{Rate: sound.Rate, Channels: j.rest}}

	for _, t := range slices.Concat(r.Events, r.Hits, []*template.Template{r.Texture, r.Residual}) {
		t.Onset += float64(from) / j.rate
	}
	return r, ctx.Err()
}

// Inside returns what a rectangle holds of a sound, in mono, or nil if it is empty.
func Inside(sound *soundfile.Sound, rectangle Rectangle) []float32 {
	j := &job{Settings: DefaultSettings(), ctx: context.Background(), rate: float64(sound.Rate)}
	j.Rectangle = rectangle
	from, to, err := j.locate(sound)
	if err != nil {
		return nil
	}
	j.rest = [][]float32{Mono(crop(sound.Channels, from, to))}
	j.keepBand()
	return j.rest[0]
}

// locate checks the settings against a sound and returns the rectangle's frames.
func (s Settings) locate(sound *soundfile.Sound) (from, to int, err error) {
	if err := s.Check(); err != nil {
		return 0, 0, err
	}
	rate := float64(sound.Rate)
	from, to = framesIn(s.From, rate), sound.Frames()
	if s.To != 0 {
		to = min(to, framesIn(s.To, rate))
	}
	switch {
	case from >= to:
		err = wrong("the rectangle is empty: it begins at %v, and the sound lasts %.4gs", s.From, float64(sound.Frames())/rate)
	case s.Low >= rate/2:
		err = wrong("the rectangle is empty: it begins at %v Hz, and the sound reaches %v Hz", s.Low, rate/2)
	}
	return from, to, err
}

func crop(channels [][]float32, from, to int) [][]float32 {
	cropped := make([][]float32, len(channels))
	for channel, samples := range channels {
		cropped[channel] = samples[from:to]
	}
	return cropped
}

func silenceLike(sound *soundfile.Sound) *soundfile.Sound {
	return &soundfile.Sound{Rate: sound.Rate, Channels: planar.Make(len(sound.Channels), sound.Frames())}
}

func energyOf(samples []float32) (energy float64) {
	for _, sample := range samples {
		energy += float64(sample * sample)
	}
	return energy
}

// Mono returns the mean of the channels or, where they cancel, the loudest of them.
func Mono(channels [][]float32) []float32 {
	mean := make([]float32, len(channels[0]))
	loudest, most, all := channels[0], 0.0, 0.0
	for _, samples := range channels {
		for i, sample := range samples {
			mean[i] += sample / float32(len(channels))
		}
		energy := energyOf(samples)
		if all += energy; energy > most {
			loudest, most = samples, energy
		}
	}
	if energyOf(mean) < all/float64(4*len(channels)*len(channels)) {
		copy(mean, loudest)
	}
	return mean
}
