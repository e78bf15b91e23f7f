package outfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestTargetChangesOnlyAtCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("out", []byte("old")))
	for _, want := range []string{"old", "new"} {
		file, err := Create("out")
		must(t, err)
		_, err = file.Write([]byte("new"))
		must(t, err)
		wantText(t, "out", "old")
		if want == "new" {
			must(t, file.Commit())
		}
		file.Discard()
		wantText(t, "out", want)
		if entries, _ := os.ReadDir("."); len(entries) != 1 {
			t.Errorf("stray files: %v", entries)
		}
	}
}

func TestRefusalsNameTheTarget(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("in", []byte("precious")))
	must(t, os.Link("in", "alias"))
	for path, want := range map[string]string{
		"./in":     "cannot write ./in: it would replace the input in",
		"alias":    "cannot write alias: it would replace the input in",
		".":        "cannot write .: it is a folder",
		"gone/out": "cannot write gone/out: the folder gone does not exist",
	} {
		if err := Write(path, nil, "absent", "in"); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	wantText(t, "in", "precious")
}

func TestLinksModesAndDevicesSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and modes")
	}
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("sub", 0o755))
	must(t, os.Symlink("../real", "sub/link"))
	must(t, Write("sub/link", []byte("first")))
	must(t, os.Chmod("real", 0o640))
	must(t, Write("sub/link", []byte("second")))
	wantText(t, "real", "second")
	if info, _ := os.Stat("real"); info.Mode().Perm() != 0o640 {
		t.Errorf("mode became %v", info.Mode())
	}
	device, err := Create(os.DevNull)
	must(t, err)
	defer device.Discard()
	if device.target != "" {
		t.Fatal("a device would be replaced")
	}
	must(t, device.Commit())
}

func TestLongestNameFits(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("n", 250)
	must(t, Write(name, []byte("long")))
	wantText(t, name, "long")
}

func TestCreateFreshNeverOverwrites(t *testing.T) {
	dir := t.TempDir()
	for _, want := range []string{"take.wav", "take-2.wav", "take-3.wav"} {
		file, err := CreateFresh(dir, "take", "wav")
		must(t, err)
		file.Close()
		if got := filepath.Base(file.Name()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
