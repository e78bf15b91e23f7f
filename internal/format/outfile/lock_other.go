//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package outfile

import (
	"os"
	"time"
)

// Windows needs no lock, since it refuses to remove a file that is open.
func lock(*os.File) {}

func keepLock(*os.File) (release func()) { return func() {} }

// removeUnlocked spares a recent file, which may be closed and waiting for its rename.
func removeUnlocked(path string) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > time.Minute {
		os.Remove(path)
	}
}
