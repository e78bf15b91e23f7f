package midiport

import (
	"cmp"
	"fmt"
	"os"
	"strings"
)

// Name returns what ALSA calls a raw device, or else its path.
func Name(path string) string {
	var card, port int
	if _, err := fmt.Sscanf(path, "/dev/snd/midiC%dD%d", &card, &port); err != nil {
		return path
	}
	about, _ := os.ReadFile(fmt.Sprintf("/proc/asound/card%d/midi%d", card, port)) // without it, the path serves
	name, _, _ := strings.Cut(string(about), "\n")
	return cmp.Or(strings.TrimSpace(name), path)
}
