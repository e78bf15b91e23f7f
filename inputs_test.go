package chaosynth_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth"
)

func TestWriteFileReplacesNothingThatItsOwnPatchReads(t *testing.T) {
	dir := t.TempDir()
	sound, scripted := filepath.Join(dir, "a.wav"), filepath.Join(dir, "script.toml")
	must(t, os.WriteFile(scripted, []byte("duration = '50ms'\nscript.a.code = 'play(\"a.wav\")'"), 0o666))
	write := func(path string, p *chaosynth.Patch) error {
		return chaosynth.WriteFile(t.Context(), path, p, chaosynth.Options{})
	}
	plain, err := chaosynth.LoadPatch("")
	must(t, err)
	plain, err = plain.With("duration", "50ms")
	must(t, err)
	must(t, write(sound, plain))

	p, err := chaosynth.LoadPatch(scripted)
	must(t, err)
	if err := write(sound, p); err == nil || !strings.Contains(err.Error(), "would replace the input") {
		t.Errorf("got %v", err)
	}
	derived, err := plain.With("cloud.source", sound)
	must(t, err)
	must(t, write(filepath.Join(dir, "b.wav"), derived))
	must(t, write(sound, plain))
}
