package main

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// smallSearch is a call that is quick to screen and to render.
var smallSearch = strings.Fields("explore --count 2 --seed 5 --set grid.width=40 --set grid.height=40 --rate 8000 --channels 1 --duration 1s")

// outputOf runs a program with some lists of arguments, and returns what it printed.
func outputOf(t *testing.T, program string, args ...[]string) string {
	t.Helper()
	said, err := exec.CommandContext(t.Context(), program, slices.Concat(args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, said)
	}
	return string(said)
}

// findsIn returns the content of each file at the top of a folder.
func findsIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*.*"))
	files := map[string]string{}
	for _, path := range paths {
		files[filepath.Base(path)] = string(mustRead(t, path))
	}
	return files
}

func TestShardsUnderGNUParallelEqualOneRun(t *testing.T) {
	parallel, whole, parts := needs.Program(t, "parallel"), t.TempDir(), t.TempDir()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	t.Setenv("PARALLEL_HOME", t.TempDir())
	outputOf(t, "chaosynth", smallSearch, []string{"--tries", "50", "-o", whole})
	outputOf(t, parallel, []string{"--quote", "chaosynth"}, smallSearch, []string{"--tries", "50", "--workers", "1", "--shard", "{}/3", "-o", parts, ":::", "1", "2", "3"})
	mustRun(t, parts, "chaosynth", "explore", "--merge", "-o", ".")
	want, got := findsIn(t, whole), findsIn(t, parts)
	if len(want) != 5 || !maps.Equal(got, want) {
		t.Errorf("the merge wrote %v and the whole run %v, or their bytes differ", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}

	// A preview is the start of its patch's render.
	patches, _ := filepath.Glob(filepath.Join(whole, "*.toml"))
	again := t.TempDir()
	mustRun(t, again, "chaosynth", "render", patches[0], "-o", "a.wav")
	if findsIn(t, again)["a.wav"] != want[strings.TrimSuffix(filepath.Base(patches[0]), ".toml")+".wav"] {
		t.Error("a find's patch does not render its preview")
	}
}

func TestKilledSearchResumes(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a search that is long enough to kill")
	}
	call := strings.Fields("explore --tries 800 --vary k --set grid.width=8 --set grid.height=8 --workers 1 --shard 1/1 -o")
	journalIn := func(dir string) []byte {
		paths, _ := filepath.Glob(filepath.Join(dir, "search", "*"))
		if len(paths) == 0 {
			return nil
		}
		data, _ := os.ReadFile(paths[0])
		return data
	}
	whole, killed := t.TempDir(), t.TempDir()
	outputOf(t, "chaosynth", call, []string{whole})

	victim := exec.CommandContext(t.Context(), "chaosynth", append(call, killed)...)
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); bytes.Count(journalIn(killed), []byte("\n")) < 2 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	_, _ = victim.Process.Kill(), victim.Wait() // on a loaded machine it may have finished

	if said := outputOf(t, "chaosynth", call, []string{killed}); !strings.Contains(said, "resumed after") {
		t.Errorf("it said: %s", said)
	}
	if !bytes.Equal(journalIn(killed), journalIn(whole)) {
		t.Error("the resumed journal differs from that of a run that was left alone")
	}
}

// probe is added to the gallery, and writes what the browser made of it into the page.
const probe = `<script>onload = () => {
  const all = selector => [...document.querySelectorAll(selector)];
  document.body.textContent = ["pictures", all("img").filter(i => i.naturalWidth > 0).length,
    "seconds", all("audio").map(a => a.duration), "injected", all("#injected").length,
    "shown", all("header")[0].textContent.split('<b id="injected">').length - 1].join(" ");
}</script>`

func TestGalleryInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("a browser is slow to start")
	}
	chromium, dir := needs.Program(t, "chromium"), t.TempDir()
	const markup = `<b id="injected">`
	base := filepath.Join(t.TempDir(), markup+".toml")
	if err := os.WriteFile(base, []byte("description = '"+markup+"'"), 0o666); err != nil {
		t.Skip("this system allows no markup in a file's name")
	}
	outputOf(t, "chaosynth", smallSearch, []string{base, "--tries", "30", "-o", dir})
	page := filepath.Join(dir, "probed.html")
	if err := os.WriteFile(page, []byte(findsIn(t, dir)["index.html"]+probe), 0o666); err != nil {
		t.Fatal(err)
	}
	flags := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --dump-dom`)
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	const want = "pictures 4 seconds 1,1 injected 0 shown 2"
	if dom := outputOf(t, chromium, flags, []string{"--user-data-dir=" + t.TempDir(), "file://" + page}); !strings.Contains(dom, want) {
		t.Errorf("want %q at the end of: %s", want, dom[max(len(dom)-600, 0):])
	}
}
