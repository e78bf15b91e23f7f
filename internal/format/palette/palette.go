// Package palette colours states and levels. Each palette runs through a few
// stops in the OKLab colour space with its lightness changing evenly, so equal
// steps of value look equal and a grey copy of a picture still reads.
package palette

import (
	"image/color"
	"math"
	"strings"
	"sync"
)

// Palette maps a value from 0 to 255 to a colour.
type Palette = [256]color.RGBA

// The names of the palettes. All but Paper run from dark to light.
const (
	Ember  = "ember"  // black, violet, red, pale gold
	Water  = "water"  // deep blue, teal, foam
	Aurora = "aurora" // indigo, green, pale yellow
	Orchid = "orchid" // navy, purple, pink
	Copper = "copper" // brown, orange, cream
	Paper  = "paper"  // white to black, as in Miranda's figures
)

var catalogue = []struct {
	name   string
	colors func() Palette
}{
	{Ember, through(0x05040f, 0x2a1259, 0x7a1f7d, 0xcc3d62, 0xf7834a, 0xfdc878, 0xfff8d6)},
	{Water, through(0x030814, 0x0b2554, 0x0f5a8c, 0x1596a6, 0x6fd3c0, 0xf0fdf0)},
	{Aurora, through(0x0a0620, 0x2e2670, 0x21648a, 0x1ba07e, 0x8fd75a, 0xfbf8b8)},
	{Orchid, through(0x060818, 0x252370, 0x6d3bb5, 0xc858b8, 0xf9a0b4, 0xfff1e6)},
	{Copper, through(0x0b0605, 0x45190f, 0x93401a, 0xd6802f, 0xf0c27f, 0xfff7e8)},
	{Paper, through(0xffffff, 0x000000)},
}

// Names lists the palettes, the default first.
func Names() []string {
	names := make([]string, len(catalogue))
	for i, entry := range catalogue {
		names[i] = entry.name
	}
	return names
}

// Named returns a palette by its name in any letter case. For an unknown name
// it returns the default and false.
func Named(name string) (Palette, bool) {
	for _, entry := range catalogue {
		if strings.EqualFold(name, entry.name) {
			return entry.colors(), true
		}
	}
	return catalogue[0].colors(), false
}

// ForStates spreads p over an automaton's states, so that a cell's value is its
// index: state 0 gets the first colour and the last state the last.
func ForStates(p Palette, states int) Palette {
	var spread Palette
	last := max(states-1, 1)
	for state := range spread {
		spread[state] = p[(min(state, last)*255+last/2)/last]
	}
	return spread
}

// Indexed returns p in the form that image.Paletted takes.
func Indexed(p Palette) color.Palette {
	indexed := make(color.Palette, len(p))
	for i, c := range p {
		indexed[i] = c
	}
	return indexed
}

// through returns a function that builds the palette on first use. The stops
// are 0xRRGGBB in order of lightness, which also decides where each one falls.
func through(stops ...uint32) func() Palette {
	return sync.OnceValue(func() Palette {
		var p Palette
		first, last := toOKLab(stops[0]), toOKLab(stops[len(stops)-1])
		from, to, next := first, toOKLab(stops[1]), 2
		for i := range p {
			lightness := first[0] + (last[0]-first[0])*float64(i)/255
			for next < len(stops) && (lightness-from[0])/(to[0]-from[0]) > 1 {
				from, to, next = to, toOKLab(stops[next]), next+1
			}
			share := (lightness - from[0]) / (to[0] - from[0])
			p[i] = toRGBA(vector{lightness, from[1] + share*(to[1]-from[1]), from[2] + share*(to[2]-from[2])})
		}
		return p
	})
}

type (
	vector [3]float64
	matrix [3]vector
)

// Björn Ottosson's OKLab: linear sRGB to cone responses, their cube roots to
// lightness and two opponent axes, and the inverses.
var (
	rgbToCones = matrix{{0.4122214708, 0.5363325363, 0.0514459929}, {0.2119034982, 0.6806995451, 0.1073969566}, {0.0883024619, 0.2817188376, 0.6299787005}}
	conesToLab = matrix{{0.2104542553, 0.7936177850, -0.0040720468}, {1.9779984951, -2.4285922050, 0.4505937099}, {0.0259040371, 0.7827717662, -0.8086757660}}
	labToCones = matrix{{1, 0.3963377774, 0.2158037573}, {1, -0.1055613458, -0.0638541728}, {1, -0.0894841775, -1.2914855480}}
	conesToRGB = matrix{{4.0767416621, -3.3077115913, 0.2309699292}, {-1.2684380046, 2.6097574011, -0.3413193965}, {-0.0041960863, -0.7034186147, 1.7076147010}}
)

func (v vector) times(m matrix) (product vector) {
	for i, row := range m {
		product[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return product
}

func (v vector) each(f func(float64) float64) vector { return vector{f(v[0]), f(v[1]), f(v[2])} }

func toOKLab(rgb uint32) vector {
	linear := vector{float64(rgb >> 16), float64(rgb >> 8 & 0xff), float64(rgb & 0xff)}.each(func(code float64) float64 {
		if code /= 255; code > 0.04045 {
			return math.Pow((code+0.055)/1.055, 2.4)
		}
		return code / 12.92
	})
	return linear.times(rgbToCones).each(math.Cbrt).times(conesToLab)
}

func toRGBA(lab vector) color.RGBA {
	cube := func(x float64) float64 { return x * x * x }
	codes := lab.times(labToCones).each(cube).times(conesToRGB).each(func(linear float64) float64 {
		code := 12.92 * linear
		if linear > 0.0031308 {
			code = 1.055*math.Pow(linear, 1/2.4) - 0.055
		}
		return math.Round(255 * max(0, min(1, code)))
	})
	return color.RGBA{uint8(codes[0]), uint8(codes[1]), uint8(codes[2]), 0xff}
}
