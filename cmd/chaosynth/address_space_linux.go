package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// spareAddressSpace starts the program again with one malloc arena, if its
// address space is limited, as by ulimit -v or a cluster's scheduler.
//
// The window's library loads glibc, which reserves an arena of 64 MiB for each
// thread. Under a limit of 2 GB those leave about 140 MB for the Go heap.
// Glibc reads the setting only when a program starts.
func spareAddressSpace() {
	const arenas = "MALLOC_ARENA_MAX"
	var limit unix.Rlimit
	if _, isSet := os.LookupEnv(arenas); isSet || unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
		return
	}
	if program, err := os.Executable(); err == nil {
		_ = syscall.Exec(program, os.Args, append(os.Environ(), arenas+"=1")) // if that fails, this process goes on
	}
}
