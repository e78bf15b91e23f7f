//go:build linux || darwin || freebsd || netbsd || openbsd

package outfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// lock marks a file as in use until it is closed or the process dies.
func lock(file *os.File) {
	_ = unix.Flock(int(file.Fd()), unix.LOCK_EX) // on a disk without locks, removeUnlocked removes nothing
}

// keepLock makes a file's lock outlast its Close, until release.
func keepLock(file *os.File) (release func()) {
	duplicate, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	return func() { unix.Close(duplicate) }
}

func removeUnlocked(path string) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return
	}
	defer file.Close()
	if unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil {
		os.Remove(path)
	}
}
