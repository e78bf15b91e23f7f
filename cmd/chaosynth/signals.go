package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// repeatDelay is how long a signal counts as a copy of the first. Programs such
// as timeout send one to the process and one to its group.
const repeatDelay = 100 * time.Millisecond

// untilSignal returns a context that ends at the first signal, so that the job
// can finish or clear away its files. A second Ctrl-C or SIGTERM ends the
// program at once, whatever it is doing.
func untilSignal() (context.Context, context.CancelFunc) {
	// A closed pipe then fails a write, which also lets the job clear away its files.
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		<-signals
		cancel()
		first := time.Now()
		for next := range signals {
			if next != syscall.SIGHUP && time.Since(first) > repeatDelay {
				os.Exit(128 + int(next.(syscall.Signal))) // as a shell reports a program that the signal ended
			}
		}
	}()
	return ctx, cancel
}
