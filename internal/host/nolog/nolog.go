// Package nolog discards what libraries write to Go's standard logger, which
// Chaosynth itself never uses. Only the program imports it.
//
// Starlark logs while it is initialised, if the address space is limited.
// Packages that are ready are initialised in the order of their paths, so this
// one comes first as long as it imports nothing that Starlark does not.
package nolog

import (
	"io"
	"log"
)

func init() { log.SetOutput(io.Discard) }
