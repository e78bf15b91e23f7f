package soundfile

import (
	"bytes"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestRealFilesAgreeWithLibsndfile(t *testing.T) {
	if testing.Short() {
		t.Skip("the generated files reach the same parsers")
	}
	paths, err := filepath.Glob(filepath.Join(needs.Sounds(t, "formats"), "*-*"))
	must(t, err)
	library := startLibsndfile(t)
	refusals := map[string]string{"goaiff-ableton.aif": "Ableton", "pydub-test1_empty.wav": "no sound"}
	faulty := []string{"made-cut-short.wav", "hound-waveformatextensible-ieeefloat-44100Hz-mono.wav"} // the second is 84 dB over
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			if want, refused := refusals[name]; refused {
				wantRefusal(t, path, want)
			} else if name == "hound-pcmwaveformat-24bit-4byte-48kHz-stereo.wav" { // libsndfile misreads it
				sound, err := Read(disk.Files, path)
				must(t, err)
				wantSamples(t, sound.Channels, [][]float32{{-96 * 0x1p-23, 8388607 * 0x1p-23}, {23052 * 0x1p-23, -8360672 * 0x1p-23}}, 0)
			} else if sound := library.wantSame(t, path); (len(sound.Warnings) > 0) != slices.Contains(faulty, name) {
				t.Errorf("warnings: %q", sound.Warnings)
			}
		})
	}
}

// source is a float WAV of tones.
func source(t testing.TB, rate, channels, frames int) []byte {
	return pipedWAV(t, Spec{Rate: rate, Channels: channels, Format: F32, Frames: int64(frames)}, tones(channels, frames), frames)
}

// converted has a tool make a file of a WAV. The name's extension chooses the container.
func converted(t testing.TB, wav []byte, tool, options, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	lead := map[string]string{"sox": "-R -t wav -", "ffmpeg": "-v error -i -"}[tool]
	run(t, wav, tool, append(strings.Fields(lead+" "+options), path)...)
	return path
}

func TestGeneratedFilesAgreeWithLibsndfile(t *testing.T) {
	needs.Time(t)
	library := startLibsndfile(t)
	var logged bytes.Buffer
	log.SetOutput(&logged)
	for _, c := range []struct{ tool, options, name, form string }{
		{"sox", "-b 8 -c 1", "x.wav", "WAV, 8-bit PCM"},
		{"sox", "-b 16 -B", "x.wav", "RIFX, 16-bit PCM"},
		{"sox", "-b 24 -c 3", "x.wav", "WAV, 24-bit PCM"},
		{"sox", "-b 32 -e signed", "x.wav", "WAV, 32-bit PCM"},
		{"sox", "-b 64 -e float", "x.wav", "WAV, 64-bit float"},
		{"sox", "-e mu-law", "x.wav", "WAV, µ-law"},
		{"sox", "-e a-law", "x.wav", "WAV, A-law"},
		{"sox", "-e ima-adpcm", "x.wav", "WAV, IMA ADPCM"},
		{"sox", "-e ms-adpcm", "x.wav", "WAV, Microsoft ADPCM"},
		{"sox", "-e ms-adpcm -c 1", "x.wav", "WAV, Microsoft ADPCM"},
		{"sox", "-b 8", "x.aiff", "AIFF, 8-bit PCM"},
		{"sox", "-b 24", "x.aiff", "AIFF, 24-bit PCM"},
		{"sox", "-b 32 -e float", "x.aifc", "AIFC, 32-bit float"},
		{"sox", "-b 16 -r 24000", "x.flac", "FLAC, 16-bit"},
		{"sox", "-b 24 -c 6", "x.flac", "FLAC, 24-bit"},
		{"sox", "-b 8 -C 0 -r 176400", "x.flac", "FLAC, 8-bit"},
		{"ffmpeg", "-ch_mode left_side -lpc_type fixed -frame_size 1000", "x.flac", "FLAC, 24-bit"},
		{"ffmpeg", "-ch_mode right_side -ar 11025 -frame_size 100", "x.flac", "FLAC, 24-bit"},
		{"ffmpeg", "-ch_mode mid_side -compression_level 12 -ar 37000", "x.flac", "FLAC, 24-bit"},
		{"sox", "-b 16", "x.au", "Sun AU, decoded by ffmpeg"},
		{"ffmpeg", "-rf64 always", "x.wav", "RF64, 16-bit PCM"},
		{"ffmpeg", "-c pcm_s16le", "x.aiff", "AIFC, 16-bit PCM"},
		{"ffmpeg", "-q:a 2", "x.mp3", "MP3"},
		{"ffmpeg", "-ac 1", "x.mp3", "MP3"},
		{"ffmpeg", "-ar 22050 -b:a 32k", "x.mp3", "MP3"},
		{"ffmpeg", "-ar 24000 -ac 1 -q:a 4", "x.mp3", "MP3"},
	} {
		t.Run(c.form+" "+c.options, func(t *testing.T) {
			sound := library.wantSame(t, converted(t, source(t, 44100, 2, 15001), c.tool, c.options, c.name))
			if sound.Form != c.form || sound.Warnings != nil {
				t.Errorf("read as %q with warnings %q", sound.Form, sound.Warnings)
			}
		})
	}
	if logged.Len() > 0 {
		t.Errorf("a library logged %.200q", &logged)
	}
}

func TestStreamsOfUnknownLengthAreReadToTheEnd(t *testing.T) {
	raw := source(t, 8000, 2, 3001)[58:]
	for _, command := range []string{
		"sox -t f32 -r 8000 -c 2 - -b 24 -t wav -", "sox -t f32 -r 8000 -c 2 - -b 24 -t aiff -", "sox -t f32 -r 8000 -c 2 - -b 24 -t flac -",
		"ffmpeg -f f32le -ar 8000 -ac 2 -i - -f wav -", "ffmpeg -f f32le -ar 8000 -ac 2 -i - -f aiff -",
	} {
		words := strings.Fields(command)
		sound, err := Decode(disk.Files, bytes.NewReader(run(t, raw, words[0], words[1:]...)), "pipe")
		must(t, err)
		wantSamples(t, sound.Channels, tones(2, 3001), 1e-4)
		if sound.Warnings != nil {
			t.Errorf("%s: %q", command, sound.Warnings)
		}
	}
}

func TestFileCutShortPlaysAsFarAsItGoes(t *testing.T) {
	for _, c := range [][3]string{
		{"sox", "-b 24", "x.wav"}, {"sox", "-e ms-adpcm", "x.wav"}, {"sox", "-b 16", "x.aiff"}, {"sox", "-b 16", "x.flac"}, {"ffmpeg", "", "x.mp3"},
	} {
		path := converted(t, source(t, 44100, 2, 20000), c[0], c[1], c[2])
		whole, err := Read(disk.Files, path)
		must(t, err)
		content, _ := os.ReadFile(path)
		part, err := Decode(disk.Files, bytes.NewReader(content[:len(content)*2/3]), "cut")
		must(t, err)
		wantSamples(t, part.Channels, window(whole.Channels, 0, part.Frames()), 0)
		if part.Frames() < 8000 || len(part.Warnings) != 1 || !strings.HasPrefix(part.Warnings[0], "cut: the file is cut short") {
			t.Errorf("%v: %d frames, warnings %q", c, part.Frames(), part.Warnings)
		}
	}
}

func TestMP3SurvivesTagsAndDamage(t *testing.T) {
	content, err := os.ReadFile(converted(t, source(t, 44100, 2, 40000), "ffmpeg", "", "x.mp3"))
	must(t, err)
	tagged, err := Decode(disk.Files, bytes.NewReader(slices.Concat(content, []byte("TAG\xff\xfb\x90\x00"), make([]byte, 121))), "tagged")
	must(t, err)
	if tagged.Frames() != 40000 || tagged.Warnings != nil {
		t.Errorf("%d frames, warnings %q", tagged.Frames(), tagged.Warnings)
	}
	clear(content[5000:6000])
	damaged, err := Decode(disk.Files, bytes.NewReader(content), "damaged")
	must(t, err)
	if damaged.Frames() < 35000 || damaged.Warnings == nil {
		t.Errorf("%d frames, warnings %q", damaged.Frames(), damaged.Warnings)
	}
}

func TestOddlyBuiltWAVs(t *testing.T) {
	plain := source(t, 8000, 1, 100)
	opening, format, data := plain[:12], plain[12:38], plain[50:]
	for name, content := range map[string][]byte{
		"data first":       slices.Concat(opening, data, format),
		"no pad byte":      slices.Concat(opening, []byte("odd \x01\x00\x00\x00x"), format, data),
		"never finished":   slices.Concat(opening, format, []byte("data\x00\x00\x00\x00"), data[8:]),
		"ID3 tag in front": slices.Concat([]byte("ID3\x04\x00\x00\x00\x00\x00\x02ab"), plain),
	} {
		t.Run(name, func(t *testing.T) {
			sound, err := Decode(disk.Files, bytes.NewReader(content), name)
			must(t, err)
			wantSamples(t, sound.Channels, tones(1, 100), 0)
		})
	}
}

func TestNaNIsReadAsSilence(t *testing.T) {
	content := source(t, 8000, 1, 3)
	le.PutUint32(content[len(content)-8:], infinityBits)
	le.PutUint32(content[len(content)-4:], infinityBits+1)
	sound, err := Decode(disk.Files, bytes.NewReader(content), "x")
	must(t, err)
	if !slices.Equal(sound.Channels[0], []float32{0, 0, 0}) || len(sound.Warnings) != 1 {
		t.Errorf("got %v with warnings %q", sound.Channels, sound.Warnings)
	}
}

func TestPipeIsReadAsItArrives(t *testing.T) {
	content := pipedWAV(t, Spec{Rate: 8000, Channels: 2, Format: F32, Frames: UnknownFrames}, tones(2, 10), 10)
	asked := false
	r, err := NewReader(disk.Files, io.MultiReader(bytes.NewReader(content[:len(content)-3]), readerFunc(func([]byte) (int, error) {
		asked = true
		return 0, errors.New("unplugged")
	})), "live")
	must(t, err)
	block := tones(2, 512)
	if n, err := r.Read(block); n != 9 || err != nil || asked {
		t.Errorf("read %d frames (%v); waited for more: %v", n, err, asked)
	}
	if _, err := r.Read(block); err == nil || err.Error() != "cannot read live: unplugged" {
		t.Errorf("got %v", err)
	}
}

func wantRefusal(t *testing.T, path, want string) {
	t.Helper()
	if _, err := Read(disk.Files, path); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "cannot read "+path+": ") {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "")
	good := source(t, 8000, 1, 10)
	for i, c := range []struct{ content, want string }{
		{"", "holds no sound"},
		{string(good[:58]), "holds no sound"},
		{string(good[:30]), "ends before its sound"},
		{string(good[:22]) + "\x00\x00" + string(good[24:]), "0 channels"},
		{"a shopping list", "not WAV, AIFF, FLAC or MP3"},
		{"OggS" + strings.Repeat("\x00", 24) + "OpusHead", "Ogg Opus, which needs ffmpeg"},
		{"fLaC\x80\x00", "ends inside its header"},
	} {
		must(t, os.WriteFile(strconv.Itoa(i), []byte(c.content), 0o600))
		wantRefusal(t, strconv.Itoa(i), c.want)
	}
	wantRefusal(t, ".", "folder")

	long := tempFile(t, "long.wav")
	_, err := NewWAV(long, Spec{Rate: 48000, Channels: 2, Frames: MaxSamples/2 + 1})
	must(t, err)
	must(t, long.Truncate(2*MaxSamples+100))
	wantRefusal(t, long.Name(), "93.2 minutes")
}

func TestFFmpegReadsOnlyTheFileItIsGiven(t *testing.T) {
	content, err := os.ReadFile(converted(t, source(t, 8000, 1, 100), "sox", "-e float", "x.au"))
	must(t, err)
	t.Chdir(t.TempDir())
	for _, name := range []string{"-y", "take %d.mp3", "x.au"} {
		must(t, os.WriteFile(name, content, 0o600))
		sound, err := Read(disk.Files, name)
		must(t, err)
		wantSamples(t, sound.Channels, tones(1, 100), 1e-6)
	}
	must(t, os.WriteFile("list.wav", []byte("ffconcat version 1.0\nfile x.au\n"), 0o600))
	wantRefusal(t, "list.wav", "finds no sound")
}
