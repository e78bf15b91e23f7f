package viewer

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

// below is the distance from a slider's label to its track.
const below = (captionHeight + trackHeight) / 2

func TestDragIsOneGesture(t *testing.T) {
	p := newPlayer(t)
	p.drag(widget.LeftButton, p.at("Speed", 144, below), p.at("Speed", 144, 90), p.at("Speed", 900, 0))
	p.told("number grid.k 50", "number grid.k 100", "end")
	p.drag(widget.RightButton, p.at("Speed", 2, 0))
	p.told("reset grid.k", "end")
}

func TestEveryKindOfControl(t *testing.T) {
	p := newPlayer(t)
	p.click("hodgepodge")
	p.told("text grid.rule hodgepodge", "end")
	p.click("mean")
	p.click("histogram")
	p.told("text particles.mapping histogram", "end")
	p.drag(widget.LeftButton, p.at("Revive", 275, 0))
	p.told("text grid.revive true", "end")
	p.click("Clear")
	p.told("press grid.clear", "end")

	p.sees("Start from", false)
	p.click("1 more")
	p.click("none")
	p.enter("moon.png")
	p.told("text grid.init moon.png", "end")

	p.pointer = p.at("Speed", 2, 0)
	p.idle()
	p.sees("How fast a cell burns.  (grid.k, default 8)", true)
}

func TestSliderShowsAWordInPlaceOfItsNumber(t *testing.T) {
	p := newPlayer(t)
	p.toy.values["grid.tick"] = Value{Number: 30, Text: `"auto"`}
	p.idle()
	p.sees("auto", true)
	p.sees("30 ms", false)
}

func TestWrongTextStaysToBeMended(t *testing.T) {
	p := newPlayer(t)
	p.click("30 ms")
	p.sees(`"30ms"`, true)
	p.enter("wrong") // r and o are shortcuts elsewhere
	p.sees("grid.tick takes a number", true)
	p.toy.calls = nil
	p.strike("Ctrl+A")
	p.enter("{ min = 1, max = 4 }")
	p.told("text grid.tick { min = 1, max = 4 }", "end")
	p.sees("Cancel", false)
}

func TestLayerGetsItsPanelWhenSwitchedOn(t *testing.T) {
	p := newPlayer(t)
	p.sees("Amount 0", false)
	p.click("Layer 0")
	p.told("section layer0 true", "end")
	p.sees("Amount 0", true)
	p.click("Layer 0")
	p.told()
	p.sees("Amount 0", false)
}

func TestSearchTakesTheKeyboardUntilEnter(t *testing.T) {
	p := newPlayer(t)
	p.strike("/", "s", "t", "a", "r", "Enter")
	p.sees("Start from", true)
	p.sees("Speed", false)
	p.told()
	p.strike("/", "Escape")
	p.sees("Speed", true)
}

func TestAPressEndsASearchAfterTheKeysOfItsFrame(t *testing.T) {
	p := newPlayer(t)
	p.strike("/", "s", "t", "a")
	p.pointer = p.at("sta", 0, 400)
	p.frame(widget.Input{Pressed: widget.LeftButton, Keys: keys("r")})
	p.told()
	p.sees("star", true)
	p.strike("r")
	p.told(fmt.Sprint("do ", Reseed), "end")
}

func TestCurveIsDrawn(t *testing.T) {
	p := newPlayer(t)
	p.drag(widget.LeftButton, p.at("Frequencies", 5, 80), p.at("Frequencies", 283, 14))
	points := p.toy.values["particles.frequencies"].Points
	if len(points) != 40 || !slices.IsSorted(points) || points[0] > 25 || points[39] < 16000 {
		t.Errorf("a rising stroke drew %v", points)
	}
	p.told("curve particles.frequencies", "curve particles.frequencies", "end")
}

func TestDistributionIsDrawnShiftedAndSmoothed(t *testing.T) {
	p := newPlayer(t)
	value := func() Value { return p.toy.values["grid.tick"] }
	p.drag(widget.LeftButton, p.at("30 ms", -15, 0))
	p.told()
	p.click("Flat")
	before := value()
	if before.Low >= 30 || before.High <= 30 || slices.Min(before.Weights) != 1 {
		t.Fatalf("Flat around 30 gave %+v", before)
	}

	p.drag(widget.LeftButton, p.at("Tick", 142, below), p.at("Tick", 182, below))
	if shifted := value(); shifted.Low <= before.Low || math.Abs(shifted.High/shifted.Low-before.High/before.Low) > 0.1 {
		t.Errorf("shifting %g to %g gave %g to %g", before.Low, before.High, shifted.Low, shifted.High)
	}

	p.drag(widget.LeftButton, p.at("Tick", 148, 96))
	notch := slices.Index(value().Weights, 0)
	if notch != distributionBars/2 {
		t.Fatalf("a click at the foot of the middle drew %v", value().Weights)
	}
	p.click("Smooth")
	if got := value().Weights[notch-2 : notch+3]; !slices.Equal(got, []float64{1, 0.75, 0.5, 0.75, 1}) {
		t.Errorf("the smoothed notch is %v", got)
	}
	if p.click("Constant"); value().Driven {
		t.Error("the value is still driven")
	}
}
