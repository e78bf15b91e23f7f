package patch

import (
	"math"
	"strings"
	"testing"
)

func TestNoteValuesFollowTheTempoInAnyOrder(t *testing.T) {
	for text, want := range map[string]float64{
		"1/16": 0.25, "3/8": 1.5, "1/8t": 1.0 / 3, "1/4d": 1.5, "1/4.": 1.5, "1 / 8 T": 1.0 / 3,
		"2 bars": 8, "1 bar": 4, "1/2 bar": 2, "1.5 beats": 1.5, "120bpm": 0.5,
	} {
		before, after := mustType(t, "tempo=60bpm", "grid.tick="+text), mustType(t, "grid.tick="+text, "tempo=60")
		later, err := mustType(t, "grid.tick="+text).Edited(Tempo.SetNumber(60))
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range []*Patch{before, after, later, mustParse(t, later.Resolved(), "")} {
			if got := GridTick.Value(p); math.Abs(got-want) > 1e-12 {
				t.Errorf("%s is %v s, want %v", text, got, want)
			}
		}
	}
	// Forty bars fit a tick only at a fast tempo.
	fast := mustParse(t, "grid.tick = '40 bars'\ntempo = 240", "")
	if replayed, err := Default().WithDiff(fast.DiffFrom(Default()), "take"); err != nil || GridTick.Value(replayed) != 40 {
		t.Errorf("as a diff it gives %v", err)
	}
	if _, err := fast.Edited(Tempo.SetNumber(120)); err == nil || !strings.Contains(err.Error(), `grid.tick: "40 bars" is not allowed (at 120 bpm it is 80 s)`) {
		t.Errorf("slowing down gives %v", err)
	}
}

func TestEveryKindOfTimeTakesNoteValues(t *testing.T) {
	p, err := mustParse(t, `
		duration = "2 bars"
		grid.k = { min = 1, max = 9, lfo = "1/2" }
		grid.r1 = { ramp = [["0s", 1], ["1 bar", 2]] }
		cloud.density = "1/16"
		timeline.a.events = [{ at = "3 beats", template = "preset:liquid" }]`, "").With(Tempo.SetNumber(60))
	if err != nil {
		t.Fatal(err)
	}
	got := [...]float64{Duration.Of(p).Seconds, GridK.Of(p).Hertz, GridR1.Of(p).Points[1].Seconds, CloudDensity.Value(p), p.Cues(p.Labelled("a"))[0].At}
	if want := [...]float64{8, 0.5, 4, 4, 3}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, param := range params {
		if param.Unit == Seconds && param.Kind == NumberKind {
			if got, ok := param.quantity(&node{kind: stringNode, text: "1/8", tempo: 120}); !ok || got != 0.25 {
				t.Errorf("%s reads an eighth as %v", param.Key, got)
			}
		}
	}
}

func TestTruaxsRatioTakesMillisecondsOrAnyTime(t *testing.T) {
	for text, want := range map[string]float64{"19": 19, "0.1ms": 0.1, "1.5s": 1500, "2 seconds": 2000, "1/16": 250, "120bpm": 500} {
		p, err := mustType(t, "stretch.off="+text, "stretch.on="+text).Edited(Tempo.SetNumber(60))
		if err != nil {
			t.Fatal(err)
		}
		if p = mustParse(t, p.Resolved(), ""); StretchOff.Value(p) != want || StretchOn.Value(p) != want {
			t.Errorf("%s gives %v:%v, want %v ms each", text, StretchOff.Value(p), StretchOn.Value(p), want)
		}
	}
}

func TestAMorphGlidesTheTempo(t *testing.T) {
	slow, fast := mustType(t, "tempo=60", "grid.tick=1/4"), mustType(t, "tempo=240", "grid.tick=1/4")
	if p := Between(slow, fast, 0.5); Tempo.Value(p) != 120 || GridTick.Value(p) != 0.5 {
		t.Errorf("halfway, the tempo is %v and the tick %v s", Tempo.Value(p), GridTick.Value(p))
	}
}

func TestATonalityChangesWhatItNames(t *testing.T) {
	p := Default()
	for _, step := range [][2]string{
		{"D minor", `{ from = "D2", to = "D7", scale = "minor" }`},
		{"Bb", `{ from = "Bb2", to = "Bb7", scale = "minor" }`},
		{"Whole-Tone", `{ from = "Bb2", to = "Bb7", scale = "whole tone" }`},
		{"f#m", `{ from = "F#2", to = "F#7", scale = "minor" }`},
		{"E flat major", `{ from = "Eb2", to = "Eb7", scale = "major" }`},
		{"C1 blues", `{ from = "C1", to = "C6", scale = "blues" }`},
		{"no scale", `{ from = "C1", to = "C6" }`},
		{"A3", `"A3"`},
		{"dorian", `{ from = "A3", to = "A4", scale = "dorian" }`},
	} {
		var err error
		if p, err = p.Edited(Setting{Key: TuningKey.Key, Value: step[0]}); err != nil || p.Text(TuningKey) != step[1] {
			t.Fatalf("%s gives %v, want %s", step[0], err, step[1])
		}
	}
	if got := mustType(t, "water.frequencies=D minor"); WaterFrequencies.Of(got).Scale.Name() != "minor" || got.Has(Particles) {
		t.Errorf("the water's tuning is %s", got.Text(WaterFrequencies.Param))
	}
}

func TestANamedScaleSnapsUnlessToldNotTo(t *testing.T) {
	const minor = "frequencies = { from = 'D2', to = 'D6', scale = 'minor' }\n"
	for text, want := range map[string]bool{
		minor: true, minor + "snap = false": false, "snap = false\n" + minor: false, "frequencies = { to = 880, scale = [700, 1200] }": false,
	} {
		p := mustParse(t, "[particles]\n"+text, "")
		if ParticlesSnap.Of(p) != want || ParticlesSnap.Of(mustParse(t, p.Resolved(), "")) != want {
			t.Errorf("%s: snap is not %v", text, want)
		}
	}
	if !ParticlesSnap.Of(mustParse(t, Default().Resolved(), "", Setting{Key: TuningKey.Key, Value: "D minor"})) {
		t.Error("a stored patch that is put in D minor does not snap")
	}
}

func TestWrongMusicalValuesAreRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"grid.tick=1/0": "is not allowed", "grid.tick=8t": "is not allowed", "grid.tick=0bpm": "is not allowed",
		"cloud.frequency=3/2": "is not allowed", "tempo=1/4": "is not allowed", "tempo={min=60,max=90}": "only live keys",
		"particles.frequencies=D minr":                 "did you mean minor?",
		"particles.frequencies={from=D2,scale=dorain}": "(did you mean dorian?); the scales are major, minor",
	} {
		if _, err := typed(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", setting, err, want)
		}
	}
}
