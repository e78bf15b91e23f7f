package instrument

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

func (b *bench) awaitExport() {
	servers.Await(b.t, "the export's end", func() bool {
		_, busy := b.Exporting()
		return !busy
	})
}

func TestEveryChoiceOfAnExportGivesItsFile(t *testing.T) {
	b := newBench(t, twoSines)
	options := b.ExportOptions()
	for i, option := range options {
		for choice, label := range option.Choices {
			if label == "MP4" { // it needs ffmpeg, and is tested with render
				continue
			}
			chosen := make([]int, len(options))
			chosen[i] = choice
			name, _ := b.SuggestExport()
			b.must(b.Export(viewmodel.ExportRequest{Name: name, Length: "500ms", Chosen: chosen}))
			b.awaitExport()
			stem := filepath.Join(b.options.Folder, name)
			sound, err := soundfile.Read(disk.Files, stem+map[bool]string{false: ".wav", true: ".flac"}[label == "FLAC"])
			b.must(err)
			channels := max(map[string]int{"Stereo": 2, "Quad": 4, "5.1": 6, "AmbiX": 4}[label], 1)
			hz, _ := measure.NewSpectrum(sound.Channels[0], rate).Strongest(100, 250)
			if _, err := os.Stat(stem + ".gif"); sound.Frames() != rate/2 || len(sound.Channels) != channels || math.Abs(hz-200) > 1 || (err == nil) != (label == "GIF") {
				t.Errorf("%s gave %d frames of %d channels at %.0f Hz, and for its GIF %v", label, sound.Frames(), len(sound.Channels), hz, err)
			}
		}
	}
}

func TestAnExportReplacesNothingUnaskedAndLeavesNothingIfCancelled(t *testing.T) {
	b := newBench(t, twoSines)
	request := viewmodel.ExportRequest{Name: "mine.wav", Length: "10h", Chosen: make([]int, len(b.ExportOptions()))}
	path := filepath.Join(b.options.Folder, request.Name)
	b.must(os.WriteFile(path, []byte("mine"), 0o644))
	if err := b.Export(request); !errors.Is(err, fs.ErrExist) {
		t.Fatalf("a name that is taken: %v", err)
	}
	request.Replace = true
	b.must(b.Export(request))
	b.expectSines("during an export", []float64{200, 300}, 0.1, 0.1)
	b.CancelExport()
	b.awaitExport()
	left, _ := os.ReadDir(b.options.Folder)
	if content, _ := os.ReadFile(path); string(content) != "mine" || len(left) != 1 {
		t.Errorf("a cancelled export left %v, and %d bytes in the old file", left, len(content))
	}
	request.Length = "soon"
	if err := b.Export(request); err == nil || !strings.Contains(err.Error(), "soon") {
		t.Errorf("a length that is none: %v", err)
	}
}

func TestTheLatestTakeIsReplayedAndGranulated(t *testing.T) {
	b := newBench(t, twoSines)
	path := b.record()
	b.play(time.Second)
	b.must(b.Do(viewer.StopRecording))
	b.must(b.SetText("particles.pitch", "12"))
	b.ReplayTake()
	b.awaitAudition()
	b.expectSines("the replay", []float64{200, 400}, 0.1, 0)
	b.GranulateTake()
	servers.Await(t, "the take as a source", func() bool { return strings.Contains(b.text("stretch.source"), filepath.Base(path)) })
}
