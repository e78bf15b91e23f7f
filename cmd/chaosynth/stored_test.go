package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// The files in testdata/version-1 stand for what users have stored. Never
// write them again: if this fails, the program needs a migration.
func TestWhatVersion1StoredOpensWhole(t *testing.T) {
	stored, err := filepath.Abs(filepath.Join("testdata", "version-1"))
	if err != nil {
		t.Fatal(err)
	}
	rendered := filepath.Join(stored, "every-table.wav")
	carried, err := patch.Carried(disk.Files, rendered)
	if err != nil {
		t.Fatal(err)
	}
	opened, err := patch.Load(disk.Files, rendered)
	if err != nil {
		t.Fatal(err)
	}
	rest := opened.Resolved()
	for line := range strings.Lines(carried) {
		_, after, kept := strings.Cut(rest, line)
		if !kept {
			t.Fatalf("the line %q was lost", line)
		}
		rest = after
	}

	dir := t.TempDir()
	mustRun(t, dir, "chaosynth", "render", "--set", "template.old={file="+patch.Quote(filepath.Join(stored, "sines.toml"))+"}", "--duration", "50ms", "-o", "a.wav")
	if hz, _ := measure.NewSpectrum(mustReadSound(t, dir, "a.wav").Channels[0][:1440], 48000).Strongest(0, 24000); hz < 740 || hz > 760 {
		t.Errorf("the template sounds at %.0f Hz", hz)
	}
}

// The release screened the first shard of this search, and from both shards kept these two sounds.
func TestASearchThatVersion1BeganEndsAsItWouldHave(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/version-1/finds")); err != nil {
		t.Fatal(err)
	}
	mustRun(t, dir, "chaosynth", strings.Fields("explore --tries 24 --shard 2/2 --set grid.width=48 --set grid.height=48 --duration 1s -o .")...)
	mustRun(t, dir, "chaosynth", "explore", "--merge", "--count", "2", "-o", ".")
	if kept, _ := fs.Glob(os.DirFS(dir), "*.toml"); !slices.Equal(kept, []string{"01-warm-swarm.toml", "02-clear-bells.toml"}) {
		t.Errorf("it kept %v", kept)
	}
}
