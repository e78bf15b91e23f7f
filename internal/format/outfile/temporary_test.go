package outfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestABusyTargetIsRetriedAndThenTheFileIsKeptBesideIt(t *testing.T) {
	defer func(waits []time.Duration) { rename, renameWaits = os.Rename, waits }(renameWaits)
	renameWaits = make([]time.Duration, 3)
	for refusals, holder := range map[int]string{3: "a.wav", 4: "a-2.wav"} {
		dir := t.TempDir()
		target, left := filepath.Join(dir, "a.wav"), refusals
		if err := os.WriteFile(target, []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
		rename = func(from, to string) error {
			if left--; to == target && left >= 0 {
				return &os.LinkError{Op: "rename", Old: from, New: to, Err: fs.ErrPermission}
			}
			return os.Rename(from, to)
		}
		err := Write(target, []byte("new"))
		if kept, _ := os.ReadFile(filepath.Join(dir, holder)); string(kept) != "new" {
			t.Errorf("after %d refusals %s holds %q (%v)", refusals, holder, kept, err)
		}
		if (err == nil) != (holder == "a.wav") || err != nil && !strings.Contains(err.Error(), holder) {
			t.Errorf("after %d refusals the error is %v", refusals, err)
		}
	}
}

func TestOnlyAbandonedTemporaryFilesAreRemoved(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there they are removed after a minute")
	}
	dir := t.TempDir() + "/"
	running, err := Create(dir + "a.wav")
	if err != nil {
		t.Fatal(err)
	}
	const oldForeign = ".chaosynth-0000000000000001.part"
	stays := map[string]bool{localPrefix() + "00000000.part": false, oldForeign: false, ".chaosynth-0000000000000002.part": true, "mine.part": true}
	for name := range stays {
		if err := os.WriteFile(dir+name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Chtimes(dir+oldForeign, time.Time{}, time.Now().Add(-2*foreignAge)); err != nil {
		t.Fatal(err)
	}
	removeStale(dir)
	for name, want := range stays {
		if _, err := os.Stat(dir + name); (err == nil) != want {
			t.Errorf("%s should stay: %v; %v", name, want, err)
		}
	}
	if err := running.Commit(); err != nil {
		t.Error(err)
	}
}
