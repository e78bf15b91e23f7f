package device

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// raisePriority gives the calling goroutine a thread of its own that the
// scheduler favours, as far as the user's limits allow. The thread ends with
// the goroutine, so no other work inherits the favour.
func raisePriority() {
	const audioNiceness = -11 // what PulseAudio takes
	runtime.LockOSThread()
	_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), audioNiceness) // refused for most users
}
