//go:build !linux

package device

// raisePriority leaves it to oto, whose drivers run on the system's audio threads.
func raisePriority() {}
