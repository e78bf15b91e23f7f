// Package theme holds the window's colours. The furniture is dark and grey so
// that the automaton and the sound are the brightest things in sight.
package theme

import "image/color"

// Surfaces, from the back to the front.
var (
	Backdrop = rgb(0x0b0c11)
	Panel    = rgb(0x15171f)
	Well     = rgb(0x0e1016) // sunk into a panel: fields and drawings
	Raised   = rgb(0x232734)
	Hovered  = rgb(0x303547)
	Selected = rgb(0x40475e)
	Rule     = rgb(0x262a37)
)

// Inks. Text and Quiet have a contrast of 4.5 or more on Raised and all behind it.
var (
	Bright   = rgb(0xffffff)
	Text     = rgb(0xdfe2ec)
	Quiet    = rgb(0x969db2)
	Disabled = rgb(0x555b6e)
	Accent   = rgb(0xffb35c)
	Good     = rgb(0x62d6a8)
	Danger   = rgb(0xff6b6b)
)

var sections = [...]color.NRGBA{
	Accent, rgb(0x5fd4c8), rgb(0x6db8ff), rgb(0xb69cff), rgb(0xff8fb1), rgb(0xb5dd6e),
}

// Section returns the colour that tells one section of the panel from its neighbours.
func Section(index int) color.NRGBA { return sections[index%len(sections)] }

// Fade returns ink with an opacity from 0 to 1.
func Fade(ink color.NRGBA, opacity float64) color.NRGBA {
	ink.A = uint8(255 * opacity)
	return ink
}

// Mix returns the opaque colour that lies a share of the way from one to another.
func Mix(from, to color.NRGBA, share float64) color.NRGBA {
	between := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a))) }
	return color.NRGBA{between(from.R, to.R), between(from.G, to.G), between(from.B, to.B), 0xff}
}

// Pick returns one of two colours.
func Pick(condition bool, yes, no color.NRGBA) color.NRGBA {
	if condition {
		return yes
	}
	return no
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}
