//go:build !linux

package main

// spareAddressSpace has nothing to do on a system without glibc.
func spareAddressSpace() {}
