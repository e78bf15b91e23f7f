//go:build amd64 || arm64

package device

import "github.com/ebitengine/purego"

// quietALSA keeps libasound from writing to the terminal about each device that
// it cannot open. Output.Problem says in one sentence what came of the search.
func quietALSA() {
	library, err := purego.Dlopen("libasound.so.2", purego.RTLD_LAZY|purego.RTLD_GLOBAL)
	if err != nil {
		return
	}
	if setHandler, err := purego.Dlsym(library, "snd_lib_error_set_handler"); err == nil {
		purego.SyscallN(setHandler, purego.NewCallback(func() {}))
	}
}
