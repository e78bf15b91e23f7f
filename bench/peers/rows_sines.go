package main

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
)

// csound runs Csound without displays or messages, into a float WAV.
func csound(label string, seconds float64, prepare func(context.Context, *workspace) error, files ...string) side {
	return side{
		label: "Csound, " + label, command: append([]string{"csound", "-d", "-m0", "-W", "-f", "-o", output}, files...),
		threads: 1, needs: []string{"csound"}, prepare: prepare, work: seconds, sound: seconds,
	}
}

// scoreOf shortens the one note of a .csd workload, which lasts a minute.
func scoreOf(name string, seconds float64) func(context.Context, *workspace) error {
	return func(_ context.Context, w *workspace) error {
		return w.copyIn(name, "i1 0 60", fmt.Sprintf("i1 0 %f", seconds))
	}
}

func renderFor(seconds float64) []string {
	return []string{"render", "--duration", fmt.Sprintf("%fs", seconds)}
}

func sineRows(scale float64) []row {
	ticks, minute := scaledTicks(10_000, scale), max(60*scale, 0.1)
	particles := ourSide("chaosynth", 1, float64(ticks)*tickSeconds, []string{"render", "--ticks", strconv.Itoa(ticks)})
	writeScore := func(ctx context.Context, w *workspace) error {
		if _, err := w.run(ctx, slices.Concat(particles.command, []string{"--partials", "partials.csv"}), 1); err != nil {
			return err
		}
		return errors.Join(w.copyIn("particles.orc"), convertPartials(w.path("partials.csv"), w.path("particles.sco")))
	}
	return []row{{
		name: "particles", title: "300 s of 25 partials on 120x120, 1 worker; Csound plays our partials, and has no automaton to run",
		ours: particles, theirs: csound("particles.orc", particles.sound, writeScore, "particles.orc", "particles.sco"),
		figure: speedRatio, target: 8,
	}, {
		name: "bank", title: "60 s of 1024 partials on 128x128, 1 worker; Csound's are fixed, and mono",
		ours: ourSide("chaosynth", 1, minute, renderFor(minute), "grid.width=128", "grid.height=128", "grid.cols=32", "grid.rows=32",
			"particles.frequencies={from=110,to=8000}", "particles.amplitudes=-61"),
		theirs: csound("bank.csd", minute, scoreOf("bank.csd", minute), "bank.csd"),
		figure: speedRatio, target: 5,
	}}
}

// convertPartials turns the default patch's table of partials into a score for particles.orc.
func convertPartials(from, to string) error {
	const cols = 5
	table, err := os.Open(from)
	if err != nil {
		return err
	}
	defer table.Close()
	file, err := os.Create(to)
	if err != nil {
		return err
	}
	defer file.Close()
	score, rows := bufio.NewWriter(file), csv.NewReader(table)
	for {
		row, err := rows.Read() // tick, region, time, frequency, amplitude
		if errors.Is(err, io.EOF) {
			return errors.Join(score.Flush(), file.Close())
		}
		if err != nil {
			return err
		}
		if region, err := strconv.Atoi(row[1]); err == nil { // not the header
			fmt.Fprintf(score, "i1 %s %g %s %s %.1f\n", row[2], tickSeconds, row[3], row[4], 1-(float64(region%cols)+0.5)/cols)
		}
	}
}
