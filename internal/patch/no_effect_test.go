package patch

import (
	"slices"
	"strings"
	"testing"
)

func TestWaterKeysWithNoEffect(t *testing.T) {
	for settings, want := range map[string][]string{
		"water.snap=false":                             {"frequencies"},
		"water.smallest=2 water.largest=2":             {"slope", "weight"},
		"water.smallest=2 water.largest={min=2,max=3}": nil,
		"water.flow=0":                                 {"splash", "turbulence"},
		"water.flow={min=0,max=9}":                     nil,
		"water.flow=0 water.depth={of='splash'}":       {"turbulence"},
		"water.hiss=-200":                              {"hiss_pitch"},
		"output.channels=1":                            {"width"},
	} {
		p := mustType(t, strings.Fields("water.snap=true "+settings)...)
		var got []string
		for _, param := range Water.Params() {
			if p.NoEffect(param) != "" {
				got = append(got, param.Name())
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("with %s, the keys with no effect are %v, want %v", settings, got, want)
		}
	}
}
