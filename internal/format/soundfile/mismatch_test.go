package soundfile

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

// readWarned reads content as a file and as a pipe, and wants one warning or, for "", none.
func readWarned(t *testing.T, content []byte, warning string) *Sound {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x")
	must(t, os.WriteFile(path, content, 0o600))
	sound, err := Read(disk.Files, path)
	must(t, err)
	piped, err := Decode(disk.Files, bytes.NewReader(content), path)
	must(t, err)
	wantSamples(t, piped.Channels, sound.Channels, 0)
	for _, got := range [][]string{sound.Warnings, piped.Warnings} {
		if len(got) != min(len(warning), 1) || warning != "" && !strings.Contains(got[0], warning) {
			t.Errorf("warnings %q, want %q", got, warning)
		}
	}
	return sound
}

// changed returns content with some bytes replaced.
func changed(content []byte, at int, with ...byte) []byte {
	return slices.Concat(content[:at], with, content[at+len(with):])
}

// pcmWAV is a mono WAV at 8 kHz whose header says integer PCM.
func pcmWAV(bits, frameBytes uint16, extension string, data []byte) []byte {
	format := le.AppendUint32([]byte{1, 0, 1, 0, 0x40, 0x1f, 0, 0}, 8000*uint32(frameBytes))
	format = append(le.AppendUint16(le.AppendUint16(format, frameBytes), bits), extension...)
	return appendChunk(nil, "RIFF", appendChunk(appendChunk([]byte("WAVE"), "fmt ", format), "data", data))
}

func TestRareFormsHoldTheirTone(t *testing.T) {
	for name, want := range map[string]struct {
		form, warning string
		seconds       float64
	}{
		"float-24-0.wav":   {"WAV, Cool Edit float", "", 0.25},
		"32-bit.flac":      {"FLAC, 32-bit", "", 0.25},
		"rate-change.flac": {"FLAC, 16-bit", "the sample rate changes from 48000 to 24000 Hz after 0.500 s", 0.5},
	} {
		sound := readWarned(t, contentOf(t, "testdata/"+name), want.warning)
		hz, _ := measure.NewSpectrum(sound.Channels[0], 48000).Strongest(20, 20000)
		if peak := measure.Peak(sound.Channels[0]); sound.Form != want.form || sound.Frames() != int(want.seconds*48000) || math.Abs(hz-440) > 0.5 || math.Abs(peak-0.25) > 1e-3 {
			t.Errorf("%s is %s: %d frames of %.1f Hz at %.3f", name, sound.Form, sound.Frames(), hz, peak)
		}
	}
}

func TestEncodingsThatPassForPCM(t *testing.T) {
	const silent = 40000 // frames, more than the first look at a file
	want := [][]float32{append(make([]float32, silent), tones(1, 1000)[0]...)}
	for name, c := range map[string]struct {
		bits      uint16
		extension string
		word      func(float32) uint32
	}{
		"low bits":         {24, "", func(x float32) uint32 { return uint32(int32(x * 0x1p23)) }},
		"low bits alone":   {24, "", func(x float32) uint32 { return uint32(int32(x*0x1p23)) & 0xffffff }},
		"high bits":        {24, "", func(x float32) uint32 { return uint32(int32(x*0x1p23)) << 8 }},
		"Cool Edit's 24.0": {24, "", func(x float32) uint32 { return math.Float32bits(x * 0x1p23) }},
		"Cool Edit's 16.8": {32, "\x02\x00\x01\x00", func(x float32) uint32 { return math.Float32bits(x * 0x1p15) }},
	} {
		t.Run(name, func(t *testing.T) {
			var data []byte
			for _, sample := range want[0] {
				data = le.AppendUint32(data, c.word(sample))
			}
			wantSamples(t, readWarned(t, pcmWAV(c.bits, 4, c.extension, data), "").Channels, want, 1e-6)
		})
	}
}

func TestHeadersThatDisagreeWithTheirSound(t *testing.T) {
	const frames = 20000
	made := func(options, name string) []byte {
		return contentOf(t, converted(t, source(t, 8000, 1, frames), "sox", options, name))
	}
	wav, aiff, flac := made("-b 16", "x.wav"), made("-b 16", "x.aiff"), made("-b 16", "x.flac")
	common, soundChunk := bytes.Index(aiff, []byte("COMM")), bytes.Index(aiff, []byte("SSND"))
	var flacFrames []int
	for number := range byte(3) {
		first := bytes.Index(flac, []byte{0xff, 0xf8})
		flacFrames = append(flacFrames, bytes.Index(flac, append(flac[first:first+4:first+4], number)))
	}
	for name, c := range map[string]struct {
		content []byte
		frames  int
		warning string
	}{
		"stale WAV":               {changed(wav, 40, 0, 1, 0, 0), frames, "more sound than its header states"},
		"stale WAV, within frame": {changed(wav, 40, 1, 1, 0, 0), frames, "more sound than its header states"},
		"stale AIFF":              {changed(changed(aiff, soundChunk+4, 0, 0, 1, 8), common+10, 0, 0, 0, 128), frames, "more sound than its header states"},
		"stale FLAC":              {changed(flac, 22, 0, 0, 16, 0), frames, "more sound than its header states"},
		"AIFF's two lengths":      {changed(aiff, common+10, 0, 0, 0, 128), frames, "states 128 frames"},
		"WAV's two frame sizes":   {changed(wav, 32, 4), frames, "frames of 4 bytes"},
		"FLAC's two rates":        {changed(flac, 18, 0x0b, 0xb8), frames, "1 at 8000 Hz"},
		"joined WAV":              {slices.Concat(wav, appendChunk(nil, "LIST", []byte("INFO")), wav), frames, "files are joined"},
		"joined AIFF":             {slices.Concat(aiff, aiff), frames, "files are joined"},
		"joined FLAC":             {slices.Concat(flac, flac), frames, "files are joined"},
		"WAV and a chunk":         {appendChunk(slices.Clone(wav), "abcd", make([]byte, 99)), frames, ""},
		"WAV and a cut chunk":     {appendChunk(slices.Clone(wav), "LIST", wav)[:len(wav)+99], frames, ""},
		"WAV and a tag":           {slices.Concat(wav, []byte("TAG"), wav[:125]), frames, ""},
		"WAV and padding":         {slices.Concat(wav, make([]byte, 500)), frames, ""},
		"FLAC and a tag":          {slices.Concat(flac, []byte("TAG"), wav[:125]), frames, ""},
	} {
		t.Run(name, func(t *testing.T) {
			sound := readWarned(t, c.content, c.warning)
			if wantSamples(t, sound.Channels, tones(1, c.frames), 1e-4); sound.Rate != 8000 {
				t.Errorf("read at %d Hz", sound.Rate)
			}
		})
	}
	readWarned(t, slices.Concat(flac[:flacFrames[1]], flac[flacFrames[2]:], flac[flacFrames[1]:flacFrames[2]]), "missing or out of order")
}

func TestMP3ThatChangesOnTheWay(t *testing.T) {
	made := func(options string) []byte {
		return contentOf(t, converted(t, source(t, 44100, 2, 40000), "ffmpeg", "-write_xing 0 -id3v2_version 0 "+options, "x.mp3"))
	}
	mono, stereo := made("-ac 1"), made("")
	readWarned(t, slices.Concat(stereo, made("-ar 48000")), "changes from 44100 to 48000 Hz")
	readWarned(t, slices.Concat(stereo, made("-c mp2 -f mp2")), "not MP3 frames")
	readWarned(t, slices.Concat([]byte("some bytes in front"), stereo), "")

	alone, joined := readWarned(t, mono, ""), readWarned(t, slices.Concat(mono, stereo), "from mono to stereo")
	both := readWarned(t, stereo, "").Channels
	for i := 5000; i < 30000; i++ {
		if got, want := joined.Channels[0][alone.Frames()+i], (both[0][i]+both[1][i])/2; math.Abs(float64(got-want)) > 1e-3 {
			t.Fatalf("frame %d of the stereo part is %g, want %g", i, got, want)
		}
	}

	free := filepath.Join(t.TempDir(), "free.mp3")
	must(t, os.WriteFile(free, changed(stereo, 2, stereo[2]&0x0f), 0o600))
	wantRefusal(t, free, "free-format MP3")
}

func TestCompressedSoundInsideAContainerGoesToFFmpeg(t *testing.T) {
	needs.Program(t, "ffmpeg")
	if sound := readWarned(t, contentOf(t, "testdata/mp3-in-mpeg-ps.mpg"), ""); math.Abs(measure.Peak(sound.Channels[0])-0.48) > 0.01 {
		t.Errorf("MPEG-PS peaks at %.3f", measure.Peak(sound.Channels[0]))
	}
	wav := source(t, 48000, 2, 48000)
	asPCM := func(options string) []byte {
		raw := contentOf(t, converted(t, wav, "ffmpeg", options, "x"))
		return run(t, raw, "sox", strings.Fields("-t s16 -r 48000 -c 2 - -t wav -")...)
	}
	want := measure.RMS(tones(2, 48000)[0])
	for name, content := range map[string][]byte{
		"MP3 in MPEG-TS":     contentOf(t, converted(t, wav, "ffmpeg", "-c mp3 -b:a 32k", "x.ts")),
		"MP3 in a cut MPEG":  contentOf(t, converted(t, wav, "ffmpeg", "-c mp3", "x.mpg"))[1:],
		"MP3 in FLV":         contentOf(t, converted(t, wav, "ffmpeg", "-c mp3", "x.flv")),
		"AC-3 as 16-bit PCM": asPCM("-c ac3 -f spdif"),
	} {
		sound, err := Decode(disk.Files, bytes.NewReader(content), name)
		must(t, err)
		if got := measure.RMS(sound.Channels[0]); !strings.Contains(sound.Form, "ffmpeg") || sound.Frames() < 40000 || math.Abs(got/want-1) > 0.1 {
			t.Errorf("%s is read as %s: %d frames with an RMS of %.3f for %.3f", name, sound.Form, sound.Frames(), got, want)
		}
	}
}

func TestAnExcerptOfALongFile(t *testing.T) {
	needs.Time(t)
	const rate, start = 8000, 6000 // Hz, seconds
	tone := make([]byte, rate)
	for i := range tone {
		tone[i] = byte(i)
	}
	for _, size := range []uint32{MaxExcerptSamples + 1, unknownSize} {
		file := tempFile(t, "long.wav")
		_, err := file.Write(le.AppendUint32(pcmWAV(8, 1, "", nil)[:40], size))
		must(t, err)
		_, err = file.WriteAt(tone, 44+start*rate)
		must(t, errors.Join(err, file.Truncate(44+MaxExcerptSamples+1)))
		if _, _, err := ReadExcerpt(t.Context(), disk.Files, file.Name(), 0, 0); !errors.Is(err, ErrLongExcerpt) || !strings.Contains(err.Error(), "104.2 minutes") {
			t.Errorf("the whole gives %v", err)
		}
		var sound *Sound
		var isPart bool
		if size == unknownSize { // a pipe, whose length shows only as it is read
			r, err := NewReader(disk.Files, io.NewSectionReader(file, 0, 1<<30), "pipe")
			must(t, err)
			sound, isPart, err = r.readExcerpt(start*time.Second, (start+1)*time.Second)
			must(t, err)
		} else {
			sound, isPart, err = ReadExcerpt(t.Context(), disk.Files, file.Name(), start*time.Second, (start+1)*time.Second)
			must(t, err)
		}
		if wantSamples(t, sound.Channels, readWarned(t, pcmWAV(8, 1, "", tone), "").Channels, 0); !isPart {
			t.Error("it is not said to be a part")
		}
	}
}
