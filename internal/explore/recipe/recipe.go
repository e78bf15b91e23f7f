// Package recipe is what a layer tells explore: which of its keys may vary,
// how to draw values that suit each other, and how to describe the result.
package recipe

import (
	"strings"

	"github.com/chaosynth/chaosynth/internal/patch"
)

// Recipe is declared in a layer's own package.
type Recipe struct {
	// Keys are those that Draw chooses, beside GridKeys. They vary unless the user names others.
	Keys []*patch.Param
	// Draw chooses Keys and GridKeys.
	Draw func(*Draft)
	// NearKeys are those that DrawNear moves a little, for a relative of a sound.
	NearKeys []patch.Number
	DrawNear func(*Draft)
	// FitKeys are moved one by one, to bring a find nearer to a recording. It may be empty.
	FitKeys []patch.Number
	// Level is the key, in dB, that brings a find to the loudness of the others.
	Level patch.Number
	// PlaysFiring says that the layer plays the cells that fire, and not the regions' pitches.
	PlaysFiring bool
	// Describe says what a patch sounds like. The default layer's also serves for patches without a recipe.
	Describe func(*patch.Patch, Movement) Character
}

// GridKeys are the keys outside the layers that every recipe chooses.
var GridKeys = []*patch.Param{
	patch.GridRule.Param, patch.GridStates.Param, patch.GridR1.Param, patch.GridR2.Param, patch.GridK.Param,
	patch.GridTick.Param, patch.GridCols.Param, patch.GridRows.Param, patch.GridWarmup.Param, patch.Description.Param,
}

// Character is what sets a sound apart to the ear.
type Character struct {
	Movement
	Name    string // two words
	Summary string
	// Traits places the sound in a space where a step of 1 along any axis is a plain difference.
	Traits []float64
	// Appeal falls from 1 for a sound that few would keep.
	Appeal float64
}

// Sentence is the name and the summary.
func (c Character) Sentence() string {
	return strings.ToUpper(c.Name[:1]) + c.Name[1:] + ": " + c.Summary
}

// Movement is how the partials behave over some ticks, in cents.
type Movement struct {
	Centre float64 `json:"centre"` // their mean, above 1 Hz
	Spread float64 `json:"spread"` // their standard deviation
	Motion float64 `json:"motion"` // a partial's mean change in a tick
	// Novelty is the least mean change over any lag up to 32 ticks. It is
	// near 0 for a pattern that nearly repeats, however much that moves.
	Novelty float64 `json:"novelty"`
	// Firing is the mean share of cells that fire. It is measured in place of the rest for a layer that plays those.
	Firing float64 `json:"firing,omitzero"`
}

// LargeGrid is the most cells that get a warm-up, and that are rendered side by side.
const LargeGrid = 1 << 22

// Cells is the size of a patch's grid.
func Cells(p *patch.Patch) int { return patch.GridWidth.Int(p) * patch.GridHeight.Int(p) }

// DrawRule draws the automaton's rule, its states and its warm-up.
func (d *Draft) DrawRule() {
	d.Set(patch.GridRule.SetString(Pick(d, patch.GridRule.Choices...)))
	states := d.Number(patch.GridStates, d.Within(Span{8, 200}))
	d.Number(patch.GridR1, d.Within(Span{0.8, 8}))
	d.Number(patch.GridR2, d.Within(Span{0.8, 8}))
	d.Number(patch.GridK, max(states*d.Within(Span{0.03, 0.45}), 1))
	// Waves take a while to grow out of noise, and at a slow tick that would be the whole sound.
	warmup := d.Within(Span{60, 160})
	if Cells(d.Base) > LargeGrid {
		warmup = 0
	}
	d.Number(patch.GridWarmup, warmup)
}
