package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// runIn2GB runs the program with a limited address space, and returns its standard error.
func runIn2GB(t *testing.T, args ...string) (string, error) {
	t.Helper()
	needs.Time(t) // the race detector needs more addresses
	const shell = `ulimit -v 2000000 && exec chaosynth "$@" 2>&1 >/dev/null`
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", shell, "sh"}, args...)...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=2") // each thread's stack takes addresses
	said, err := cmd.Output()
	return string(said), err
}

func TestNoLibraryLogsWhenTheAddressSpaceIsLimited(t *testing.T) {
	if said, err := runIn2GB(t, "presets"); err != nil || said != "" {
		t.Errorf("%v: %s", err, said)
	}
}

func TestAScriptThatHoardsMemoryIsRefusedWhenTheAddressSpaceIsLimited(t *testing.T) {
	for _, value := range []string{"'a' * 1000000", "[0] * 4000000", "dict(enumerate(range(100000)))"} {
		said, _ := runIn2GB(t, "render", "--set", "script.a.code=kept = ["+value+" for _ in range(2000)]", "-o", "a.wav")
		if !strings.Contains(said, "the script passed the limit") || strings.Count(said, "\n") != 1 {
			t.Errorf("keeping many of %s: %.200s", value, said)
		}
	}
}
