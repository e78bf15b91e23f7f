// Package simd names the families of vector kernels and says which of them
// this processor can run.
package simd

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

// Kernel is a family of inner loops. Each instance of a core resolves its
// kernel once, so that tests can run every family in one process.
type Kernel uint8

// The kernels, from the most portable to the fastest.
const (
	Auto   Kernel = iota // the fastest that the processor runs
	Go                   // portable Go
	NEON                 // arm64 Advanced SIMD
	AVX2                 // AVX2 with FMA and BMI2
	AVX512               // AVX-512 F, BW, DQ, VL and VBMI
)

var names = []string{Auto: "auto", Go: "go", NEON: "neon", AVX2: "avx2", AVX512: "avx512"}

// String returns the name that Parse accepts.
func (k Kernel) String() string {
	if int(k) >= len(names) {
		return fmt.Sprintf("kernel(%d)", uint8(k))
	}
	return names[k]
}

// Parse returns the kernel with the given name, in any letter case.
func Parse(name string) (Kernel, error) {
	i := slices.Index(names, strings.ToLower(name))
	if i < 0 {
		return Auto, fmt.Errorf("no kernel is called %q; the kernels are %s", name, strings.Join(names, ", "))
	}
	return Kernel(i), nil
}

// Available lists the kernels that this processor runs, the fastest last.
func Available() []Kernel {
	kernels := []Kernel{Go}
	switch runtime.GOARCH {
	case "arm64":
		kernels = append(kernels, NEON)
	case "amd64":
		x := &cpu.X86
		if !x.HasAVX2 || !x.HasFMA || !x.HasBMI2 {
			break
		}
		kernels = append(kernels, AVX2)
		if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512VBMI {
			kernels = append(kernels, AVX512)
		}
	}
	return kernels
}

// Resolve turns Auto into the fastest kernel, and refuses one that this
// processor cannot run.
func (k Kernel) Resolve() (Kernel, error) {
	available := Available()
	if k == Auto {
		return available[len(available)-1], nil
	}
	if !slices.Contains(available, k) {
		return Auto, fmt.Errorf("this processor cannot run the %v kernel; it runs %v", k, available)
	}
	return k, nil
}
