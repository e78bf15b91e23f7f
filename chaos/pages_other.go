//go:build !linux

package chaos

func preferHugePages([]uint8) {}
