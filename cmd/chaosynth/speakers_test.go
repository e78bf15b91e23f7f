package main

import (
	"math"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestAVideoKeepsRightOnTheRight(t *testing.T) {
	t.Parallel()
	needs.Program(t, "ffmpeg")
	for layout, pan := range map[string]string{"output.channels=8": "0.5", "output.layout=ambix": "0.5", "output.layout=[90,-90,0]": "1", "output.layout=[30,-30]": "1"} {
		dir := t.TempDir()
		mustRun(t, dir, "chaosynth", append([]string{"render", "--duration", "0.2s", "--set", layout, "--set", "particles.pan=" + pan, "-o", "x.wav", "--video", "x.mp4"}, sineFlags...)...)
		sound := mustReadSound(t, dir, "x.mp4").Channels
		if left, right := measure.Peak(sound[0]), measure.Peak(sound[1][2400:7200]); len(sound) != 2 || left > 0.002 || math.Abs(right-0.1) > 0.02 {
			t.Errorf("%s: the left peaks at %.3f and the right at %.3f", layout, left, right)
		}
	}
}
