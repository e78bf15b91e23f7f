package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

const (
	// source is the file that the peers' workloads name.
	source        = "source.wav"
	sourceSeconds = 6
	longSource    = "long.wav"
	grainSeconds  = 0.05
	mostDensity   = 20_000
	// shortestCloud, in seconds, lets the grains reach their number in a shortened run.
	shortestCloud = 0.2
)

// reading makes a side write a source, once, before whatever else it prepares.
func (s side) reading(name string, seconds int) side {
	rest := s
	s.prepare = func(ctx context.Context, w *workspace) error {
		if _, err := os.Stat(w.path(name)); err != nil {
			if err := writeSource(w.path(name), seconds); err != nil {
				return err
			}
		}
		return w.ready(ctx, rest)
	}
	return s
}

// writeSource writes a mono float file of plucked notes over a little noise. It
// has attacks and steady parts, since Rubber Band's work depends on the sound.
func writeSource(path string, seconds int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	wav, err := soundfile.NewWAV(file, soundfile.Spec{Rate: rate, Channels: 1, Format: soundfile.F32, Frames: int64(seconds) * rate})
	if err != nil {
		return err
	}
	random, note := rand.New(rand.NewPCG(1, 2)), make([]float32, rate/2)
	for range 2 * seconds {
		hz := 110 * math.Exp2(3*random.Float64())
		for i := range note {
			age := float64(i) / rate
			sine := math.Sin(2 * math.Pi * hz * age)
			note[i] = float32(0.4*sine/(0.3+math.Abs(sine))/(1+12*age) + 0.01*random.NormFloat64())
		}
		if err := wav.Write([][]float32{note}); err != nil {
			return err
		}
	}
	return errors.Join(wav.Close(), file.Close())
}

// ourCloud is the cloud of grains.scd, with as many grains at once as asked for.
func ourCloud(label string, threads int, seconds, grains float64, settings ...string) side {
	// A cloud starts no more grains a second than half the sample rate, so many at once must be longer.
	length := max(grainSeconds, grains/mostDensity)
	seconds = max(seconds, shortestCloud, 2*length)
	settings = append([]string{
		"cloud.source=" + source, fmt.Sprint("cloud.density=", grains/length), "cloud.jitter=0", fmt.Sprint("cloud.length=", length, "s"),
		"cloud.speed={min=1,max=1.2}", "cloud.position={min=0.05,max=0.85}", "cloud.pan={min=-1,max=1}",
		"cloud.envelope=hann", "cloud.interpolation=cubic", "cloud.normalize=false", "cloud.level=-40",
	}, settings...)
	s := ourSide(label, threads, seconds, renderFor(seconds), settings...).reading(source, sourceSeconds)
	s.work = (seconds - length/2) * grains // they take one length to reach their number
	return s
}

func superCollider(seconds float64) side {
	return side{
		label: "SuperCollider, grains.scd", threads: 1, needs: []string{"sclang", "scsynth"}, work: (seconds - grainSeconds/2) * 500, sound: seconds,
		command: []string{"scsynth", "-o", "2", "-m", "65536", "-N", "grains.osc", "_", output, "48000", "WAV", "float"},
		prepare: func(ctx context.Context, w *workspace) error {
			if err := w.copyIn("grains.scd", "[60,", fmt.Sprintf("[%f,", seconds)); err != nil {
				return err
			}
			// The language waits for ever after an error in its script.
			ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
			defer cancel()
			variables := []string{"QT_QPA_PLATFORM=offscreen"}
			if os.Geteuid() == 0 { // its help browser is a Chromium, which needs this to start as root
				variables = append(variables, "QTWEBENGINE_CHROMIUM_FLAGS=--no-sandbox")
			}
			_, err := w.run(ctx, []string{"sclang", "grains.scd"}, 1, variables...)
			return err
		},
	}.reading(source, sourceSeconds)
}

func grainRows(scale float64) []row { return append(stretchRows(scale), cloudRows(scale)...) }

func stretchRows(scale float64) []row {
	stretch := func(label string, factor float64, settings ...string) side {
		factor = max(factor*scale, 1)
		return ourSide(label, 1, factor*sourceSeconds, []string{"stretch", source, "--factor", fmt.Sprint(factor)}, settings...).reading(source, sourceSeconds)
	}
	twenty := stretch("chaosynth", 20)
	rubberBand := side{
		label: "Rubber Band, R3", command: []string{"rubberband", "-q", "-3", "-t", fmt.Sprint(twenty.sound / sourceSeconds), source, output},
		threads: 1, needs: []string{"rubberband"}, work: twenty.work, sound: twenty.sound,
	}.reading(source, sourceSeconds)
	return []row{{
		name: "stretch-peak", title: "Truax's peak: 32 voices and 16,000 grains a second for 300 s, 1 worker",
		ours: stretch("chaosynth", 50, "output.channels=2", "stretch.voices=16", "stretch.length=2ms"), figure: realTime, target: 200,
	}, {
		name: "stretch-rubber", title: "6 s stretched 20 times; Rubber Band's is another method, so only a yardstick",
		ours: twenty, theirs: rubberBand, figure: speedRatio,
	}, {
		name: "stretch-memory", title: "peak memory at a factor of 200 against 20",
		ours: stretch("factor 200", 200), theirs: stretch("factor 20", 20), figure: memoryRatio, target: 1.1,
	}}
}

func cloudRows(scale float64) []row {
	minute := max(60*scale, shortestCloud)
	usual := ourCloud("1 worker", 1, minute, 500)
	grain3 := csound("grains.csd", minute, scoreOf("grains.csd", minute), "grains.csd").reading(source, sourceSeconds)
	grain3.work = usual.work
	anywhere := "cloud.position={min=0,max=1}"
	return []row{{
		name: "cloud-sc", title: "60 s of 500 overlapping grains, cubic, stereo, 1 worker",
		ours: usual, theirs: superCollider(minute), figure: speedRatio, target: 6,
	}, {
		name: "cloud-csound", title: "the same with linear interpolation; Csound's grains are not panned",
		ours: ourCloud("1 worker", 1, minute, 500, "cloud.interpolation=linear"), theirs: grain3, figure: speedRatio,
	}, {
		name: "cloud-workers", title: "500 cubic grains on 2 workers against 1, with the same bytes",
		ours: ourCloud("2 workers", 2, minute, 500), theirs: usual, figure: speedRatio, target: 1.7, sameBytes: true,
	}, {
		name: "cloud-8192", title: "8,192 grains at once on 2 workers, offline",
		ours: ourCloud("2 workers", 2, minute/6, 8192), figure: realTime, target: 1,
	}, {
		name: "cloud-linear", title: "speed per grain with 8,192 at once against 500; 1 is a cost that grows linearly",
		ours: ourCloud("8,192 grains", 1, minute*500/8192, 8192), theirs: ourCloud("500 grains", 1, minute, 500), figure: speedRatio,
	}, {
		name: "cloud-scattered", title: "500 grains from all over a 10-minute file, its reading included, against a 6 s one",
		ours:   ourCloud("10 minutes", 1, minute, 500, anywhere, "cloud.source="+longSource).reading(longSource, 600),
		theirs: ourCloud("6 s", 1, minute, 500, anywhere), figure: speedRatio,
	}}
}
