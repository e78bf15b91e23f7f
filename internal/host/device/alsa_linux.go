//go:build amd64 || arm64

package device

import "github.com/ebitengine/purego"

// quietALSA keeps libasound, and the JACK library that its plugin loads, from
// writing to the terminal about each device that they cannot open.
// Output.Problem says in one sentence what came of the search.
func quietALSA() {
	ignore := purego.NewCallback(func() {})
	for name, setter := range map[string]string{"libasound.so.2": "snd_lib_error_set_handler", "libjack.so.0": "jack_set_error_function"} {
		library, err := purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_GLOBAL)
		if err != nil {
			continue
		}
		if setHandler, err := purego.Dlsym(library, setter); err == nil {
			purego.SyscallN(setHandler, ignore)
		}
	}
}
