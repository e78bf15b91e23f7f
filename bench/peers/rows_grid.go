package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"github.com/chaosynth/chaosynth/internal/rt/simd"
)

// tickSeconds is the default patch's tick.
const tickSeconds = 0.03

// ourSide runs one of our commands into a float WAV, with keys set as key=value.
func ourSide(label string, threads int, seconds float64, call []string, settings ...string) side {
	command := append([]string{ourProgram}, call...)
	command = append(command, "--workers", strconv.Itoa(threads), "--format", "f32", "--quiet", "-o", output)
	for _, setting := range settings {
		command = append(command, "--set", setting)
	}
	return side{label: label, command: command, threads: threads, work: seconds, sound: seconds}
}

func scaledTicks(ticks int, scale float64) int { return int(math.Ceil(float64(ticks) * scale)) }

// ourGrid renders the default patch on a square grid. Its work is in cells.
func ourGrid(label string, width, ticks, threads int, settings ...string) side {
	settings = append(settings, fmt.Sprint("grid.width=", width), fmt.Sprint("grid.height=", width))
	s := ourSide(label, threads, float64(ticks)*tickSeconds, []string{"render", "--ticks", strconv.Itoa(ticks)}, settings...)
	s.work = float64(width) * float64(width) * float64(ticks)
	return s
}

func (s side) on(kernel simd.Kernel) side {
	s.kernel, s.label = kernel, s.label+", "+kernel.String()
	s.command = append(slices.Clip(s.command), "--kernel", kernel.String())
	return s
}

// theirGrid runs grid.c on 5000x5000 and 2 threads. Its own clock counts, which
// leaves out its slow filling of the grid, while ours is timed whole.
func theirGrid(loop string, ticks int) side {
	return side{
		label: "grid.c " + loop, command: []string{gridPeer, loop, "5000", strconv.Itoa(ticks), "2"},
		threads: 2, needs: []string{"gcc"}, prepare: compileGrid, work: 25e6 * float64(ticks), timesItself: true,
	}
}

// machineScaling is grid.c on two threads against one: what this machine gives to work that shares nothing.
func machineScaling(ticks int) row {
	two, one := theirGrid("plain", ticks), theirGrid("plain", ticks)
	one.command[len(one.command)-1], one.threads, one.label = "1", 1, one.label+", 1 thread"
	return row{name: "machine-workers", title: "grid.c plain on 2 threads against 1, as a yardstick for the second core", ours: two, theirs: one, figure: speedRatio}
}

func compileGrid(ctx context.Context, w *workspace) error {
	if w.programs[gridPeer] != "" {
		return nil
	}
	if err := w.copyIn("grid.c"); err != nil {
		return err
	}
	path := filepath.Join(w.bin, gridPeer+".exe")
	command := []string{"gcc", "-O3", "-march=native", "-fno-trapping-math", "-fopenmp", "grid.c", "-o", path}
	if runtime.GOARCH == "amd64" {
		command = append(command, "-mprefer-vector-width=512")
	}
	_, err := w.run(ctx, command, 1)
	if err == nil {
		w.programs[gridPeer] = path
	}
	return err
}

func gridRows(scale float64) []row {
	long, short := scaledTicks(1000, scale), scaledTicks(100, scale)
	paper := ourGrid("chaosynth", 5000, long, 2)
	versus := func(name, title string, ours, theirs side, target float64) row {
		return row{name: name, title: title, ours: ours, theirs: theirs, figure: speedRatio, target: target}
	}
	variant := func(name, what string, settings ...string) row {
		return versus(name, "5000x5000 with "+what+", against the default", ourGrid(what, 5000, long, 2, settings...), paper, 0.5)
	}
	secondWorker := func(name string, width, ticks int, target float64) row {
		ticks = scaledTicks(ticks, scale)
		r := versus(name, fmt.Sprintf("%dx%[1]d on 2 workers against 1, with the same bytes", width),
			ourGrid("2 workers", width, ticks, 2), ourGrid("1 worker", width, ticks, 1), target)
		r.sameBytes = true
		return r
	}
	return []row{
		versus("grid-vector", "5000x5000 with means on 2 threads, whole render, against vectorised C", paper, theirGrid("vector", long), 6),
		versus("grid-avx2", "the same with our AVX2 kernel forced", paper.on(simd.AVX2), theirGrid("vector", long), 3.5),
		versus("grid-go", "the same with our portable Go kernel, against plain C", ourGrid("chaosynth", 5000, short, 2).on(simd.Go), theirGrid("plain", short), 2),
		versus("grid-copy", "the same against a loop that only copies the grid", paper, theirGrid("copy", long), 0),
		secondWorker("grid-workers", 5000, 1000, 1.8),
		machineScaling(scaledTicks(20, scale)),
		variant("grid-states", "256 states", "grid.states=256", "grid.k=51"),
		variant("grid-hodgepodge", "hodgepodge", "grid.rule=hodgepodge"),
		variant("grid-regions", "1024 regions", "grid.cols=32", "grid.rows=32", "particles.amplitudes=-61"),
		versus("grid-16000", "16000x16000 against 5000x5000, per cell", ourGrid("16000x16000", 16000, scaledTicks(300, scale), 2), paper, 0.7),
		{name: "grid-memory", title: "peak memory of the 5000x5000 render", ours: paper, figure: peakMemory, target: 120},
		secondWorker("small-30", 30, 20_000, 0.95),
		secondWorker("small-120", 120, 20_000, 0.95),
		secondWorker("small-400", 400, 10_000, 0.95),
		secondWorker("small-800", 800, 5_000, 0.95),
	}
}
