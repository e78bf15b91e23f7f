package engine_test

import (
	"io/fs"
	"os"
	"testing"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// growingFiles has a writer finish just after a sound has been read.
type growingFiles struct {
	files.System
	finish func()
}

type growingFile struct {
	*os.File
	finish func()
}

func (g growingFiles) OpenSound(name string) (fs.File, error) {
	file, err := os.Open(name)
	return growingFile{file, g.finish}, err
}

func (g growingFile) Close() error {
	defer g.finish()
	return g.File.Close()
}

func TestASoundThatGrowsWhileItIsReadIsReadAgain(t *testing.T) {
	write := func(seconds float64) string {
		return enginetest.WriteSound(t, 8000, seconds, enginetest.Sine(200, 0.1))
	}
	unquoted := func(quoted string) string {
		return enginetest.Parse(t, "stretch.source = "+quoted).Files()[0]
	}
	short, whole := unquoted(write(0.5)), unquoted(write(1))
	fsys := growingFiles{disk.Files, func() { _ = os.Rename(whole, short) }} // it is gone the second time
	sounds := engine.NewSounds(nil)
	for _, want := range []int{4000, 8000} {
		sound, err := sounds.Load(t.Context(), fsys, patch.Source{Kind: patch.FileSource, Name: short}, automaton.Config{})
		if err != nil {
			t.Fatal(err)
		}
		if sound.Frames() != want {
			t.Errorf("the sound has %d frames, want %d", sound.Frames(), want)
		}
	}
}
