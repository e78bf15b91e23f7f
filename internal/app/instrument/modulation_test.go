package instrument

import (
	"slices"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/viewer"
)

func TestAModulationKeepsItsRangeFromKindToKind(t *testing.T) {
	b := newBench(t, twoSines)
	for _, step := range []struct {
		viewmodel.Modulation
		want string
	}{
		{viewmodel.Modulation{Kind: viewmodel.Ramp, Seconds: 4}, `{ ramp = [["0s", "10ms"], ["4s", "40ms"]], curve = "log" }`},
		{viewmodel.Modulation{Kind: viewmodel.LFO, Hertz: 2, Wave: 2}, `{ min = "10ms", max = "40ms", curve = "log", lfo = "2Hz", wave = "saw" }`},
		{viewmodel.Modulation{Kind: viewmodel.Region, Index: 1}, `{ min = "10ms", max = "40ms", curve = "log", grid = 1, fill = true }`},
		{viewmodel.Modulation{Kind: viewmodel.Random}, `{ min = "10ms", max = "40ms", curve = "log" }`},
	} {
		b.must(b.Modulate("grid.tick", step.Modulation, 10, 40))
		b.expectText("grid.tick", step.want)
		if got := b.Modulation("grid.tick"); got.Kind != step.Kind || got.Hertz != step.Hertz || got.Seconds != step.Seconds || got.Index != step.Index {
			t.Errorf("%s shows as %+v", step.want, got)
		}
	}
	expectError(t, b.Modulate("grid.tick", viewmodel.Modulation{Kind: viewmodel.InputLevel}, 10, 40), "no live input")
}

func TestMovingARangeKeepsItsDriver(t *testing.T) {
	b := newBench(t, "[cloud]")
	for before, want := range map[string]string{
		`{ min = 4, max = 2, lfo = "3s" }`:              `{ min = 12, max = 0, lfo = "3s" }`,
		`{ min = 1, max = 2, curve = "log" }`:           `{ min = 0, max = 12 }`,
		`{ min = 3, max = 3, cc = 1 }`:                  `{ min = 0, max = 12, cc = 1 }`,
		`{ min = 1, max = { min = 2, max = 4 } }`:       `{ min = 0, max = { min = 4, max = 12 } }`,
		`{ ramp = [["0s", 2], ["1s", 5], ["2s", -1]] }`: `{ ramp = [["0s", 6], ["1s", 12], ["2s", 0]] }`,
		`[1, 2, 4]`: `[0, 4, 12]`,
	} {
		b.must(b.SetText("cloud.pitch", before))
		b.must(b.SetRange("cloud.pitch", 0, 12))
		b.expectText("cloud.pitch", want)
	}
	b.must(b.SetText("cloud.pitch", `{ of = "speed" }`))
	expectError(t, b.SetRange("cloud.pitch", 0, 12), "no range")
}

func TestEveryExampleFitsItsKey(t *testing.T) {
	b := newBench(t, "[loop.a]\ntemplate = "+patch.Quote(tone(t, 500)))
	for _, section := range b.Sections() {
		for _, control := range section.Parameters {
			if _, err := b.Editor.Patch().Edited(patch.Setting{Key: control.Key, Value: control.Example}); control.Drivable && err != nil {
				t.Error(err)
			}
		}
	}
}

func TestDimmedControlsChangeNothing(t *testing.T) {
	source := enginetest.WriteSound(t, rate, 0.5, func(s float64) float64 { return enginetest.Sine(300+900*s, 0.2)(s) })
	for _, text := range []string{
		twoSines,
		"[water]\nsmallest = 2\nlargest = 2\nhiss = -200",
		"[water]\nflow = 0\n[particles]",
		"[stretch]\nsource = " + source,
		"[stretch]\nmethod = 'clean'\noff = 3\nsource = " + source,
		"[stretch]\nmode = 'fixed'\nsource = " + source,
		"[cloud]\nsource = " + source,
		"[cloud]\ntrigger = 'firing'",
		"[expander]\nsource = " + source,
		"[loop.a]\ntemplate = " + source,
	} {
		plain, moved, dimmed := newBench(t, text), []patch.Setting{}, []string{}
		p := plain.Editor.Patch()
		for _, section := range plain.Sections() {
			for _, control := range section.Parameters {
				var value viewer.Value
				if plain.Value(control.Key, &value); !section.On || value.NoEffect == "" {
					continue
				}
				param, _ := p.Find(control.Key)
				switch dimmed = append(dimmed, control.Key); control.Kind {
				case viewer.Slider:
					moved = append(moved, param.SetNumber(0.7*param.Slider[0]+0.3*param.Slider[1]))
				case viewer.Switch:
					moved = append(moved, param.SetSwitch(value.Number == 0))
				case viewer.Choice:
					moved = append(moved, param.SetString(control.Choices[0]))
				}
			}
		}
		changed, err := p.With(moved...)
		plain.must(err)
		const length = 300 * time.Millisecond
		if sound := plain.play(length); len(moved) == 0 || slices.Max(sound) == 0 || !slices.Equal(sound, startBench(t, changed, Options{}).play(length)) {
			t.Errorf("one of %v is heard in\n%s", dimmed, text)
		}
	}
}
