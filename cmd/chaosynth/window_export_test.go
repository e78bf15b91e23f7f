package main

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"testing"

	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func TestATwentySecondLoopIsExportedWhileTheSoundGoesOn(t *testing.T) {
	k := newKeepTest(t)
	k.start("^brook", "play", "brook")
	k.dialog("ctrl+e")
	seamlessLoop := image.Pt(700, 241)
	k.MoveTo(seamlessLoop)
	k.actAt(seamlessLoop, func() { k.Do("click", "1") })
	k.Do("type", "20s")
	k.Do("key", "Return")
	servers.Await(t, "the file", func() bool {
		_, err := os.Stat(filepath.Join(k.program.Dir, "brook.wav"))
		return err == nil
	})
	k.listener.AwaitSound("the brook", listeningTime, isSounding)
	k.quit()

	loop := mustReadSound(t, k.program.Dir, "brook.wav")
	if loop.Frames() != 20*loop.Rate || !isSounding(loop.Channels) || !bytes.Contains(mustRead(t, k.program.Dir, "brook.wav"), []byte("smpl")) {
		t.Errorf("the file of %d frames is not a sounding loop of 20 s", loop.Frames())
	}
}
