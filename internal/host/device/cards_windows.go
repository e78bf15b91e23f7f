package device

import "golang.org/x/sys/windows"

var countOutputs = windows.NewLazySystemDLL("winmm.dll").NewProc("waveOutGetNumDevs")

// mayHaveCard reports whether Windows has an output. Without one, oto would
// give no error, and discard the sound by a clock that runs slow, for good.
func mayHaveCard() bool {
	if countOutputs.Find() != nil {
		return true
	}
	count, _, _ := countOutputs.Call() // it cannot fail
	return uint32(count) > 0
}
