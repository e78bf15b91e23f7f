package soundfile

import (
	"bytes"
	"io"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
)

// BenchmarkWrite reports bytes of WAV samples a second, beside a plain copy.
func BenchmarkWrite(b *testing.B) {
	const frames = 4096
	block := tones(2, frames)
	measure := func(name string, spec Spec, w Writer, err error) {
		must(b, err)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(frames * spec.frameBytes()))
			for b.Loop() {
				must(b, w.Write(block))
			}
		})
	}
	for _, format := range []Format{S16, S24, F32} {
		spec := Spec{Rate: 48000, Channels: 2, Format: format, Frames: UnknownFrames}
		wav, err := NewWAV(io.Discard, spec)
		measure("wav-"+format.String(), spec, wav, err)
		if format == S24 {
			flac, err := NewFLAC(io.Discard, spec)
			measure("flac-s24", spec, flac, err)
		}
	}
	b.Run("copy", func(b *testing.B) {
		b.SetBytes(4 * frames)
		for b.Loop() {
			copy(block[0], block[1])
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	content := pipedWAV(b, Spec{Rate: 48000, Channels: 2, Format: S24, Frames: 480000}, tones(2, 480000), 4096)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		_, err := Decode(disk.Files, bytes.NewReader(content), "bench")
		must(b, err)
	}
}

func BenchmarkResampleOneSecond(b *testing.B) {
	sound := &Sound{Rate: 44100, Channels: tones(1, 44100)}
	for b.Loop() {
		_, err := Resample(sound, 48000)
		must(b, err)
	}
}
