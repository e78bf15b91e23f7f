package water

import (
	"fmt"
	"math"

	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// Recipe is how explore varies the water.
var Recipe = &recipe.Recipe{
	Keys: append(params(physical), patch.WaterLevel.Param, patch.WaterSnap.Param, patch.WaterFrequencies.Param),
	Draw: draw, NearKeys: nearKeys, DrawNear: drawNear, FitKeys: physical,
	Level: patch.WaterLevel, Describe: describe, PlaysFiring: true,
}

// physical are the keys that a kind of water has values for, in that order.
var physical = []patch.Number{
	patch.WaterFlow, patch.WaterSmallest, patch.WaterLargest, patch.WaterSlope, patch.WaterWeight, patch.WaterDepth,
	patch.WaterRise, patch.WaterDamping, patch.WaterSplash, patch.WaterTurbulence, patch.WaterHiss, patch.WaterHissPitch,
}

var nearKeys = []patch.Number{patch.WaterFlow, patch.WaterLargest, patch.WaterDamping, patch.WaterTurbulence}

func params(keys []patch.Number) (params []*patch.Param) {
	for _, key := range keys {
		params = append(params, key.Param)
	}
	return params
}

// A kind is a setting that sounds like water, around which candidates are drawn.
type kind struct {
	values [12]float64
	tick   float64 // seconds
	sings  bool
}

var kinds = []kind{
	{values: [12]float64{660, 0.35, 14, 1.3, 0.15, 3.3, 0.065, 1.5, 0.25, 0.17, -1, 750}, tick: 0.07},    // a brook
	{values: [12]float64{4000, 0.25, 6, 1.8, 0.1, 3, 0.02, 10, 0.4, 0.05, -10, 3000}, tick: 0.07},        // rain
	{values: [12]float64{4000, 0.2, 4.4, 2.2, 0.2, 8, 0.04, 1.4, 0.4, 0.1, -10, 2900}, tick: 0.05},       // pouring
	{values: [12]float64{40, 0.4, 4.6, 1.4, 0.5, 5, 0.06, 0.7, 0.2, 0.05, -22, 1600}, tick: 0.2},         // drips
	{values: [12]float64{9000, 0.35, 16, 1.3, 0.3, 1.5, 0.045, 5.4, 0.1, 0.27, -4, 400}, tick: 0.5},      // surf
	{values: [12]float64{220, 0.4, 10, 1.4, 0.9, 2.7, 0.07, 2.2, 0.2, 0.15, -14, 1500}, tick: 0.06},      // gurgling
	{values: [12]float64{30, 1, 12, 0.8, 0.4, 3, 0, 0.06, 0.1, 0.1, -28, 3000}, tick: 0.15, sings: true}, // tuned drops
}

var scales = []string{"[200, 400, 700, 900, 1200]", "[300, 500, 700, 1000, 1200]", "[200, 300, 700, 800, 1200]"}

func draw(d *recipe.Draft) {
	k := recipe.Pick(d, kinds...)
	d.DrawRule()
	d.Number(patch.GridTick, k.tick*d.Within(recipe.Span{Low: 0.6, High: 1.6}))
	for i, key := range physical {
		d.Number(key, recipe.Moved(key, k.values[i], 0.6*(2*d.Uniform()-1)))
	}
	d.Number(patch.WaterLevel, -18) // a kept sound is levelled by measurement afterwards
	d.Set(patch.WaterSnap.SetSwitch(k.sings))
	if scale := recipe.Pick(d, scales...); k.sings {
		d.Set(patch.Setting{Key: patch.WaterFrequencies.Key, Value: `{ from = "D3", scale = ` + scale + " }"})
	}
}

func drawNear(d *recipe.Draft) {
	for _, key := range nearKeys {
		d.Number(key, recipe.Moved(key, recipe.Typical(key, d.Base), 0.5*(2*d.Uniform()-1)))
	}
}

func describe(p *patch.Patch, m recipe.Movement) recipe.Character {
	of := func(key patch.Number) float64 { return recipe.Typical(key, p) }
	rate, largest, damping := of(patch.WaterFlow)*m.Firing/usualShare, of(patch.WaterLargest), of(patch.WaterDamping)
	name := "running water"
	switch {
	case patch.WaterSnap.Of(p):
		name = "singing water"
	case rate < 120:
		name = "dripping water"
	case damping > 4 && largest > 11:
		name = "rushing water"
	case damping > 4:
		name = "falling rain"
	case of(patch.WaterWeight) > 0.55:
		name = "gurgling water"
	case largest < 7:
		name = "pouring water"
	}
	return recipe.Character{
		Movement: m, Name: name, Appeal: 0.8,
		Summary: fmt.Sprintf("about %.0f bubbles a second, down to %.0f Hz.", rate, minnaert/largest),
		Traits: []float64{
			math.Log2(1+rate) / 2.5, math.Log2(largest) / 1.2, math.Log2(damping) / 2, of(patch.WaterWeight) / 0.7,
			of(patch.WaterHiss) / 15, math.Log2(of(patch.GridTick)) / 2.5,
		},
	}
}
