//go:build !amd64 && !arm64

package granular

func loopsFor(Kernel) *loops { return &goLoops }

func prefetch(*byte, int) {}

func claim(*byte, int) {}
