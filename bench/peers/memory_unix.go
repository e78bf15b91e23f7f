//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

const knowsPeakMemory = true

// peakBytes is the most memory that a process had resident. Linux counts from
// before the exec, so the figure is never below this program's own, which is
// why sounds and scores here are streamed.
func peakBytes(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak
	}
	return 1024 * peak
}
