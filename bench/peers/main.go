// Peers builds Chaosynth and times it beside other programs, as whole processes
// that run in turn, and prints each median ratio beside its target.
//
//	go run ./bench/peers [-rows grid,cloud] [-repeats 5] [-scale 0.1] [-list]
//	go run ./bench/peers -quality [RECORDING...]
//
// docs/performance.md says what each side of a row includes. The exit status is
// 1 if a row could not be measured; a missed target or a peer that is not
// installed is only reported.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

// options are the command's flags.
type options struct {
	rows, dir, program string
	repeats            int
	scale              float64
	list, quality      bool
}

func main() {
	var o options
	flag.StringVar(&o.rows, "rows", "", "run only the rows whose `names` begin with one of these, as in grid,cloud-sc")
	flag.IntVar(&o.repeats, "repeats", 5, "timed runs of each side, after a short one to warm up")
	flag.Float64Var(&o.scale, "scale", 1, "shorten the work to this `share` for a quick check; targets are judged only at 1")
	flag.StringVar(&o.dir, "dir", ramDisk(), "the `folder` for the sound files, best on a RAM disk; they take up to 600 MB")
	flag.StringVar(&o.program, "chaosynth", "", "time this `program` in place of a fresh build")
	flag.BoolVar(&o.list, "list", false, "list the rows and end")
	flag.BoolVar(&o.quality, "quality", false, "in place of the rows, compare the sound of stretches, on made signals and on any recordings named after the flags")
	flag.Parse()
	if flag.NArg() > 0 && !o.quality {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := o.run(ctx, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

// ramDisk returns Linux's, or else the folder for temporary files.
func ramDisk() string {
	if info, err := os.Stat("/dev/shm"); err == nil && info.IsDir() {
		return "/dev/shm"
	}
	return os.TempDir()
}

func (o options) run(ctx context.Context, out io.Writer) error {
	if o.quality {
		return o.compareQuality(ctx, out, flag.Args())
	}
	if o.repeats < 1 || !(o.scale > 0 && o.scale <= 1) {
		return errors.New("-repeats takes 1 or more, and -scale above 0 and up to 1")
	}
	rows, err := chooseRows(o.rows, o.scale)
	if err != nil {
		return err
	}
	if o.list {
		for _, r := range rows {
			fmt.Fprintf(out, "%-16s %s\n", r.name, r.title)
		}
		return nil
	}
	shop, err := newWorkshop(ctx, o.dir, o.program)
	if err != nil {
		return err
	}
	defer shop.remove()
	fmt.Fprintf(out, "%d cores, %s/%s; files in %s; median (range) of %d\n\n", runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, o.dir, o.repeats)
	warmUps, _ := chooseRows(o.rows, o.scale*warmUpShare) // the same names
	var failed []string
	for i, r := range rows {
		if reason := r.obstacle(); reason != "" {
			fmt.Fprintf(out, "%-16s not run: %s\n", r.name, reason)
			continue
		}
		result, err := shop.compare(ctx, r, warmUps[i], o.repeats)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			fmt.Fprintf(out, "%-16s FAILED: %v\n", r.name, err)
			failed = append(failed, r.name)
			continue
		}
		result.print(out, o.scale == 1)
	}
	if len(failed) > 0 {
		return fmt.Errorf("could not measure %s", strings.Join(failed, ", "))
	}
	return nil
}

// chooseRows returns the rows that a list of prefixes names, in their usual order.
func chooseRows(list string, scale float64) ([]row, error) {
	all, prefixes := slices.Concat(gridRows(scale), sineRows(scale), grainRows(scale)), strings.Split(list, ",")
	for _, prefix := range prefixes {
		if !slices.ContainsFunc(all, func(r row) bool { return strings.HasPrefix(r.name, prefix) }) {
			return nil, fmt.Errorf("no row's name begins with %q; -list lists them", prefix)
		}
	}
	return slices.DeleteFunc(all, func(r row) bool {
		return !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(r.name, prefix) })
	}), nil
}
