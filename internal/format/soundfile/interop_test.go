package soundfile

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const toFloats = "-v error -err_detect crccheck+explode -i - -f f32le -"

func TestOtherProgramsReadOurWAV(t *testing.T) {
	needs.Time(t)
	library := startLibsndfile(t)
	for _, spec := range []Spec{
		{Channels: 1, Format: S24, Frames: 1001, Patch: "odd"},
		{Channels: 2, Format: S16, Frames: 1001, Patch: strings.Repeat("# é\n", 200_000)},
		{Channels: 2, Format: F32, Frames: UnknownFrames, Patch: "seed = 1\n"},
		{Channels: 6, Format: S24, Frames: 1001, Mask: 0x3f},
		{Channels: 16, Format: F32, Frames: 1001},
	} {
		t.Run(fmt.Sprint(spec.Channels, spec.Format), func(t *testing.T) {
			spec.Rate = 48000
			sound, file := tones(spec.Channels, 1001), tempFile(t, "x.wav")
			tolerance := map[Format]float64{S16: 1.5 * 0x1p-15, S24: 0x1p-23, F32: 0x1p-24}[spec.Format]
			w, err := NewWAV(file, spec)
			must(t, err)
			writeInBlocks(t, w, sound, 256)
			wantSamples(t, library.wantSame(t, file.Name()).Channels, sound, tolerance)
			piped := pipedWAV(t, spec, sound, 256)
			wantSamples(t, deinterleave(run(t, piped, "sox", "-t", "wav", "-", "-L", "-t", "f32", "-"), spec.Channels), sound, tolerance)
			wantSamples(t, deinterleave(run(t, piped, "ffmpeg", strings.Fields(toFloats)...), spec.Channels), sound, tolerance)
			if spec.Mask != 0 && !bytes.Contains(run(t, piped, "ffprobe", "-show_streams", "-"), []byte("channel_layout=5.1")) {
				t.Error("ffprobe finds no 5.1 layout")
			}
			if spec.Channels <= 2 && spec.Format != F32 {
				const script = "import sys, wave; w = wave.open(sys.stdin.buffer); print(len(w.readframes(9999)), end='')"
				if got := string(run(t, piped, "python3", "-S", "-c", script)); got != fmt.Sprint(1001*spec.frameBytes()) {
					t.Errorf("Python reads %s bytes", got)
				}
			}
		})
	}
}

func TestWAVWithNoFramesOpens(t *testing.T) {
	content := pipedWAV(t, Spec{Rate: 8000, Channels: 2, Patch: "x"}, tones(2, 0), 1)
	if got := run(t, content, "sox", "-t", "wav", "-", "-t", "f32", "-"); len(got) != 0 || int(le.Uint32(content[4:])) != len(content)-8 {
		t.Errorf("sox reads %d bytes from %q", len(got), content)
	}
}

// The writer skips over the middle of a sparse file, in place of 4 GiB of samples.
func TestWAVPast4GiBIsRF64(t *testing.T) {
	const frames, ends = 1<<29 + 1000, 100
	for _, announced := range []int64{frames, UnknownFrames} {
		file := tempFile(t, "long.wav")
		w, err := NewWAV(file, Spec{Rate: 48000, Channels: 2, Format: F32, Frames: announced, Patch: "long"})
		must(t, err)
		must(t, w.Write(tones(2, ends)))
		must(t, w.Checkpoint())
		w.frames, w.flushed = frames-ends, 8*(frames-ends)
		_, err = file.Seek(w.header.dataOffset+w.flushed, io.SeekStart)
		must(t, err)
		writeInBlocks(t, w, tones(2, ends), ends)

		if report := string(run(t, nil, "ffprobe", "-show_streams", file.Name())); !strings.Contains(report, fmt.Sprint("duration_ts=", frames)) {
			t.Errorf("ffprobe says %s", report)
		}
		r, err := Open(disk.Files, file.Name())
		must(t, err)
		r.Close()
		if patch, err := CarriedPatch(file); patch != "long" || r.Form != "RF64, 32-bit float" || r.expectedFrames != frames {
			t.Errorf("read back as %s with %d frames and patch %q (%v)", r.Form, r.expectedFrames, patch, err)
		}
	}
}

func TestFLACHoldsTheSamplesOfWAV(t *testing.T) {
	library := startLibsndfile(t)
	random := rand.New(rand.NewPCG(1, 2))
	for _, spec := range []Spec{
		{Rate: 48000, Channels: 2, Format: S24, Frames: 20000},
		{Rate: 44100, Channels: 1, Format: S16, Frames: 2*flacBlockFrames + 3},
		{Rate: 96001, Channels: 8, Format: S24, Frames: flacBlockFrames + 200, Mask: 0x63f},
	} {
		spec.Patch = "seed = 3\n"
		sound := tones(spec.Channels, int(spec.Frames))
		if spec.Channels == 2 { // starts with channels that are equal, and then nearly so
			for i, left := range sound[0][:3*flacBlockFrames] {
				sound[1][i] = left * (1 - 0.01*float32(i/flacBlockFrames))
			}
		}
		if spec.Channels == 8 { // silence, clipped noise, and a click
			clear(sound[5])
			clear(sound[7])
			sound[7][500] = 1
			for i := range sound[6] {
				sound[6][i] = float32(random.NormFloat64())
			}
		}
		file := tempFile(t, "x.flac")
		w, err := NewFLAC(file, spec)
		must(t, err)
		writeInBlocks(t, w, sound, 1000)
		content, _ := os.ReadFile(file.Name())
		wav := pipedWAV(t, spec, sound, 1000)
		want, err := Decode(disk.Files, bytes.NewReader(wav), "wav")
		must(t, err)

		wantSamples(t, library.wantSame(t, file.Name()).Channels, want.Channels, 0)
		wantSamples(t, deinterleave(run(t, content, "ffmpeg", strings.Fields(toFloats)...), spec.Channels), want.Channels, 0)
		if patch, err := CarriedPatch(file); patch != spec.Patch {
			t.Errorf("carries %q: %v", patch, err)
		}
		if sum := md5.Sum(wav[len(wav)-int(spec.Frames)*spec.frameBytes():]); !bytes.Equal(content[26:42], sum[:]) {
			t.Error("the checksum is not that of the samples")
		}
		if len(content) > len(wav)/2 {
			t.Errorf("FLAC takes %d bytes and WAV %d", len(content), len(wav))
		}
		var piped bytes.Buffer
		w, err = NewFLAC(&piped, spec)
		must(t, err)
		writeInBlocks(t, w, sound, 37)
		if !bytes.Equal(piped.Bytes()[42:], content[42:]) {
			t.Error("the bytes depend on the block size")
		}
	}
}

func TestFLACRefusesWhatItCannotHold(t *testing.T) {
	for want, spec := range map[string]Spec{"f32": {Rate: 8000, Channels: 1, Format: F32}, "8 channels": {Rate: 8000, Channels: 9}} {
		if _, err := NewFLAC(io.Discard, spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
