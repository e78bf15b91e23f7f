package widget

import (
	"image"
	"math"
	"slices"
	"strconv"
	"testing"
)

var screen = image.Rect(0, 0, 400, 300)

func TestScaleGivesTidyNumbersWhereTheKnobIs(t *testing.T) {
	for _, s := range []Scale{{Min: -60, Max: 12}, {Max: 1}, {Min: -1, Max: 1}, {Min: 20, Max: 20000, Log: true}, {Min: 0.001, Max: 10, Log: true}, {Max: 255, Whole: true}} {
		for step := range 501 {
			position := float64(step) / 500
			number := s.Number(position)
			text := strconv.FormatFloat(number, 'f', -1, 64)
			if math.Abs(s.Position(number)-position) > 0.003 || len(text) > 7 || text == "-0" || s.Whole && number != math.Round(number) {
				t.Fatalf("%+v at %g gives %s", s, position, text)
			}
		}
	}
	if middle := (Scale{Min: 10, Max: 1000, Log: true}).Number(0.5); middle != 100 {
		t.Errorf("the middle of 10 to 1000 is %g", middle)
	}
	for _, number := range []float64{-1, 0, math.NaN()} {
		if position := (Scale{Min: 1, Max: 10, Log: true}).Position(number); position != 0 {
			t.Errorf("%g is placed at %g", number, position)
		}
	}
}

func TestFormat(t *testing.T) {
	for number, want := range map[float64]string{0: "0", 0.1 + 0.2: "0.3", -12.345: "-12.35", 440: "440", 48000.4: "48000", 0.00125: "0.00125", math.Inf(-1): "-Inf"} {
		if got := Format(number); got != want {
			t.Errorf("%g is written %s, want %s", number, got, want)
		}
	}
}

// drag presses at the first x, moves through the others and lets go at the last.
func drag(shift bool, frame func(*UI), xs ...int) {
	var ui UI
	for i, x := range xs {
		input := Input{Pointer: image.Pt(x, 5+100*i), Held: i < len(xs)-1, Shift: shift}
		if i == 0 {
			input.Pressed = LeftButton
		}
		ui.Begin(screen, input)
		frame(&ui)
	}
	ui.Begin(screen, Input{})
	frame(&ui)
}

// track has a position of 0.01 to each point, from x = 0.
var track = Track{ID: ID{"slider", "test"}, Area: image.Rect(-knobRadius, 0, 100+knobRadius, 10)}

func TestSlide(t *testing.T) {
	for _, c := range []struct {
		name  string
		shift bool
		xs    []int
		want  float64
	}{
		{"a click jumps", false, []int{80}, 0.8},
		{"a click on the knob stays", false, []int{53}, 0.5},
		{"a drag leaves the track", false, []int{53, 63, 73}, 0.7},
		{"an overshoot must come back", false, []int{50, 300, 90}, 0.9},
		{"shift is fine", true, []int{10, 60, 110}, 0.6},
	} {
		position := 0.5
		drag(c.shift, func(ui *UI) { position, _ = ui.Slide(track, position) }, c.xs...)
		if math.Abs(position-c.want) > 1e-9 {
			t.Errorf("%s: ends at %g, want %g", c.name, position, c.want)
		}
	}
}

func TestSlideRange(t *testing.T) {
	for _, c := range []struct {
		from, to  int
		low, high float64
	}{{20, 10, 0.1, 0.6}, {60, 90, 0.2, 0.9}, {40, 50, 0.3, 0.7}, {40, 300, 0.6, 1}, {20, 99, 0.59, 0.6}} {
		low, high := 0.2, 0.6
		drag(false, func(ui *UI) { low, high, _ = ui.SlideRange(track, low, high) }, c.from, c.to)
		if math.Abs(low-c.low)+math.Abs(high-c.high) > 1e-9 {
			t.Errorf("%+v ends at %g, %g", c, low, high)
		}
	}
}

func TestQuickStrokeSkipsNoBar(t *testing.T) {
	bars := Bars{ID: ID{"bars", "test"}, Area: image.Rect(0, 5, 70, 105), Scale: Scale{Max: 100}, Values: make([]float64, 7)}
	drag(false, func(ui *UI) { ui.Bars(bars) }, 15, 55)
	if want := []float64{0, 100, 75, 50, 25, 0, 0}; !slices.Equal(bars.Values, want) {
		t.Errorf("drew %v, want %v", bars.Values, want)
	}
}

func TestShiftMovesAllTheBars(t *testing.T) {
	bars := Bars{ID: ID{"bars", "test"}, Area: image.Rect(0, 0, 70, 400), Scale: Scale{Max: 100}, Values: []float64{10, 50, 90}}
	drag(true, func(ui *UI) { ui.Bars(bars) }, 15, 55)
	if want := []float64{0, 25, 65}; !slices.Equal(bars.Values, want) {
		t.Errorf("moved to %v, want %v", bars.Values, want)
	}
}

func TestTyping(t *testing.T) {
	for want, keys := range map[string][]Key{
		"é":     {"é"},
		"old!":  {"End", "!"},
		"x old": {"Left", "x", "Space", " "},
		"od":    {"Right", "Left", "Backspace"},
		"ld":    {"Home", "Backspace", "Delete"},
		"":      {"End", "s", "Ctrl+A", "Delete", "Delete"},
	} {
		var ui UI
		var field Field
		field.Set("old")
		ui.Begin(screen, Input{Keys: append(keys, "Enter")})
		if ui.Type(image.Rect(0, 0, 15, 20), &field); field.String() != want || !ui.Struck("Enter") {
			t.Errorf("typed %q, want %q and Enter left over", field.String(), want)
		}
	}
}

func TestListStopsAtItsLastRow(t *testing.T) {
	var ui UI
	var list List
	var last image.Rectangle
	for range 3 {
		ui.Begin(screen, Input{Pointer: image.Pt(9, 9), Wheel: -100})
		ui.List("test", screen, &list, func() {
			for range 50 {
				last, _ = list.Row(20)
			}
		})
	}
	if last.Max.Y != screen.Max.Y {
		t.Errorf("the last row is at %v", last)
	}
}
