//go:build !amd64 && !arm64

package additive

import "github.com/chaosynth/chaosynth/granular"

func kernelsFor(granular.Kernel) kernels { return portable }
