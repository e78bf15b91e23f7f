//go:build amd64 || arm64

package device

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

// The search runs in a process of its own, since oto makes one context in each.
func TestTheSearchForACardPrintsNothing(t *testing.T) {
	const searching = "DEVICE_TEST_SEARCHING"
	if os.Getenv(searching) != "" {
		config := Config{Rate: 48_000, Layout: layoutOf(t, 2), Buffer: DefaultBuffer}
		if _, err := openOtoCard(config, new(atomic.Int64)); !errors.Is(err, errNoCard) {
			t.Errorf("with no card the error is %v", err)
		}
		return
	}
	program := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	program.Env = append(os.Environ(), searching+"=1", "GORACE=atexit_sleep_ms=0",
		"PULSE_SERVER=unix:"+filepath.Join(t.TempDir(), "absent"), "ALSA_CONFIG_PATH="+os.DevNull)
	if output, err := program.CombinedOutput(); err != nil || strings.Contains(string(output), "ALSA") {
		t.Errorf("%v: %s", err, output)
	}
}
