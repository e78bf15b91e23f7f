package granular

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func usualLayout(t testing.TB, channels int) *Layout {
	t.Helper()
	l, err := NewLayout(channels)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func speakerLayouts(t *testing.T) []*Layout {
	layouts := []*Layout{arrange(0, 40, -40, 0), arrange(0, 90, -90), arrange(0, 10, 500, -100, 11)}
	for channels := 1; channels <= MaxChannels; channels++ {
		layouts = append(layouts, usualLayout(t, channels))
	}
	return layouts
}

func placed(l *Layout, degrees, distance float64) []float32 {
	gains := slices.Repeat([]float32{9}, l.Channels())
	l.Place(gains, degrees, distance)
	return gains
}

func sumOfSquares(gains []float32) (sum float64) {
	for _, gain := range gains {
		sum += float64(gain * gain)
	}
	return sum
}

func gainsAgree(a, b []float32, within float64) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Abs(float64(x-y)) <= within })
}

func TestPowerDependsOnlyOnDistanceBeyondTheSpeakers(t *testing.T) {
	angles := []float64{math.NaN(), math.Inf(1), 1e300, -1e-20}
	for degrees := -400.0; degrees < 400; degrees += 3.7 {
		angles = append(angles, degrees)
	}
	for _, l := range append(speakerLayouts(t), AmbiX()) {
		full := 1.0
		if len(l.Speakers()) == 0 {
			full = 2 // SN3D: W carries as much as X and Y together
		}
		for distance, want := range map[float64]float64{-1: 1, 0: 1, 0.4: 1, 1: 1, 2: 0.25, math.Inf(1): 0, math.NaN(): 1} {
			for _, degrees := range angles {
				if got := sumOfSquares(placed(l, degrees, distance)) / full; !(math.Abs(got-want) < 1e-6) {
					t.Fatalf("%v: power %v at %v degrees, distance %v", l.Speakers(), got, degrees, distance)
				}
			}
		}
	}
}

func TestSoundAimedAtASpeakerComesFromIt(t *testing.T) {
	for _, l := range speakerLayouts(t) {
		for channel, degrees := range l.Speakers() {
			if l.Mask()&lowFrequency != 0 && channel >= 3 {
				channel++
			}
			want := make([]float32, l.Channels())
			want[channel] = 1
			if got := placed(l, degrees, 1); !gainsAgree(got, want, 1e-6) {
				t.Errorf("%v: %v degrees gives %v", l.Speakers(), degrees, got)
			}
		}
	}
}

func TestCirclingSoundNeverJumps(t *testing.T) {
	for _, l := range speakerLayouts(t) {
		for degrees := 0.0; degrees < 361; degrees += 0.1 {
			if !gainsAgree(placed(l, degrees, 1), placed(l, degrees+0.1, 1), 0.16) {
				t.Fatalf("%v jumps at %v degrees", l.Speakers(), degrees)
			}
		}
	}
}

func TestPan(t *testing.T) {
	const half = math.Sqrt2 / 2
	stereo, quad := usualLayout(t, 2), usualLayout(t, 4)
	for _, c := range []struct {
		layout *Layout
		pan    float64
		want   []float32
	}{
		{usualLayout(t, 1), 0.7, []float32{1}},
		{stereo, -1, []float32{1, 0}},
		{stereo, 7, []float32{0, 1}},
		{stereo, math.NaN(), []float32{half, half}},
		{stereo, 1.0 / 3, []float32{0.5, 0.8660254}},
		{arrange(0, 90, -90), -1, []float32{0, 1}},
		{quad, 0.25, []float32{0, 1, 0, 0}},
		{quad, -1, []float32{0, 0, half, half}},
		{usualLayout(t, 6), 0, []float32{0, 0, 1, 0, 0, 0}},
		{AmbiX(), 0, []float32{1, 0, 0, 1}},
		{AmbiX(), -0.5, []float32{1, 1, 0, 0}},
	} {
		got := make([]float32, c.layout.Channels())
		if c.layout.Pan(got, c.pan); !gainsAgree(got, c.want, 1e-6) {
			t.Errorf("%v: pan %v gives %v, want %v", c.layout.Speakers(), c.pan, got, c.want)
		}
	}
}

func TestCentreOfTheRoomFeedsEverySpeakerButTheSubwoofer(t *testing.T) {
	g := float32(math.Sqrt(0.2))
	if got := placed(usualLayout(t, 6), 70, 0); !gainsAgree(got, []float32{g, g, g, 0, g, g}, 1e-6) {
		t.Error(got)
	}
}

func TestChannelMasks(t *testing.T) {
	for channels, want := range map[int]uint32{1: 0x4, 2: 0x3, 3: 0, 4: 0x33, 6: 0x3f, 8: 0} {
		if got := usualLayout(t, channels).Mask(); got != want {
			t.Errorf("%d channels have mask %#x, want %#x", channels, got, want)
		}
	}
}

func TestBadLayoutsAreRefused(t *testing.T) {
	for want, degrees := range map[string][]float64{
		"not 0":            nil,
		"not 17":           make([]float64, 17),
		"speaker 2 stands": {0, math.NaN()},
		"speakers 1 and 3": {-90, 0, 270},
	} {
		if _, err := Angles(degrees); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want an error with %q", degrees, err, want)
		}
	}
	if _, err := NewLayout(-1); err == nil {
		t.Error("-1 channels were accepted")
	}
}
