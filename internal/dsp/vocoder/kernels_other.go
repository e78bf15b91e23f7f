//go:build !amd64

package vocoder

func fastestKernels() kernels { return portable }
