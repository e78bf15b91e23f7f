package analysis

import (
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// madeOrRecorded runs a test on a made sound and, where it is at hand, on a recording of the same kind.
func madeOrRecorded(t *testing.T, made *soundfile.Sound, name string, test func(*testing.T, *soundfile.Sound)) {
	t.Run("made", func(t *testing.T) { test(t, made) })
	t.Run(name, func(t *testing.T) {
		needs.Time(t)
		sound, err := soundfile.Read(disk.Files, needs.Sounds(t, "recordings", name))
		if err != nil {
			t.Fatal(err)
		}
		test(t, sound)
	})
}

// spectrogram returns the power of each bin from a frequency up, in frames of 512.
func spectrogram(sound *soundfile.Sound, lowHz int) (frames [][]float64) {
	s := newSTFT(512)
	for centre := s.size; centre < sound.Frames()-s.size; centre += s.size / 2 {
		frames = append(frames, slices.Clone(s.powers(sound.Channels, centre)[lowHz*s.size/sound.Rate:]))
	}
	return frames
}

func TestTheSinesHaveNoClickThatTheSoundLacks(t *testing.T) {
	// The notes start and stop within 3 ms, which is quick but no step.
	notes, _, _ := mix{rate: 44100, seconds: 1.5, noise: 1e-5}.make()
	for i := range notes.Channels[0] {
		now := float64(i) / 44100
		for _, note := range []tone{{0.2, 0.8, 220, 220, 0.3}, {0.5, 1.3, 587, 587, 0.2}} {
			open := min(max(min(now-note.start, note.end-now)/0.003, 0), 1)
			notes.Channels[0][i] += float32(note.amplitude * (1 - math.Cos(math.Pi*open)) / 2 * math.Cos(2*math.Pi*note.fromHz*(now-note.start)))
		}
	}
	madeOrRecorded(t, notes, "guitar.flac", func(t *testing.T, sound *soundfile.Sound) {
		source, sines := spectrogram(sound, 12000), spectrogram(analyze(t, sound, nil).Sines, 12000)
		for frame := range source {
			if over := 10 * math.Log10(mean(sines[frame][:30])/mean(source[frame][:30])); over > 3 {
				t.Errorf("at %.3f s the sines' treble is %.0f dB over the sound's", float64(frame+2)*256/float64(sound.Rate), over)
			}
		}
	})
}

func TestCallsAreTakenOutOfAnAmbience(t *testing.T) {
	// Each call is five faint glides side by side, as an echo makes of one.
	wood := mix{rate: 44100, seconds: 3, noise: 0.01}
	for call := range 5 {
		for echo := range 5 {
			start, hz := 0.2+0.55*float64(call)+0.01*float64(echo), 4000+500*float64(call)+170*float64(echo)
			wood.tones = append(wood.tones, tone{start, start + 0.15, hz + 900, hz, 0.006})
		}
	}
	made, _, _ := wood.make()
	madeOrRecorded(t, made, "birds.flac", func(t *testing.T, sound *soundfile.Sound) {
		// A call is whatever stands 10 dB over its bin's median.
		source, background := spectrogram(sound, 1500), spectrogram(analyze(t, sound, nil).Background, 1500)
		var calls, left float64
		for bin := range source[0] {
			var powers []float64
			for _, frame := range source {
				powers = append(powers, frame[bin])
			}
			median := slices.Sorted(slices.Values(powers))[len(powers)/2]
			for frame, power := range powers {
				if power > 10*median {
					calls, left = calls+math.Sqrt(power), left+math.Sqrt(background[frame][bin])
				}
			}
		}
		most := 0.17
		if sound == made { // its calls are barely over the noise that takes their place
			most = 0.4
		}
		if left/calls > most {
			t.Errorf("%.2f of the calls' magnitude is left in the background", left/calls)
		}
	})
}

func TestTheTextureOfADecayIsSteady(t *testing.T) {
	sound, _, _ := mix{rate: 16000, seconds: 4, noise: 0.2}.make()
	for i := range sound.Channels[0] {
		sound.Channels[0][i] *= float32(math.Pow(10, -float64(i)/16000))
	}
	texture := analyze(t, sound, nil).Texture.Sound.Channels[0]
	if loudest := measure.Decibels(measure.RMS(texture[:800]) / 0.2); loudest > -45 {
		t.Errorf("the texture begins only %.0f dB under a sound that falls by 80", -loudest)
	}
}
