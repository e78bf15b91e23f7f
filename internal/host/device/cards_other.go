//go:build !windows

package device

func mayHaveCard() bool { return true }
