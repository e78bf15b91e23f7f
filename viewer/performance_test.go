package viewer

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func TestTheViewFollowsTheLayers(t *testing.T) {
	p, s := newStudio(t)
	p.showsView("Grid")
	for _, step := range []struct {
		layers      []viewmodel.Layer
		scene, want string
	}{
		{[]viewmodel.Layer{cloudLayer()}, "", "Grains"}, {[]viewmodel.Layer{cloudLayer(), expanderLayer()}, "", "Stage"}, {nil, "scene", "Scene"}, {nil, "", "Grid"},
	} {
		s.stage.Layers, s.stage.SceneSection = step.layers, step.scene
		p.idle()
		p.showsView(step.want)
	}

	p.click("Sound")
	s.stage.Layers = []viewmodel.Layer{cloudLayer()}
	p.idle()
	p.showsView("Sound")
	p.window.drop("/sounds/bell.wav")
	s.stage.Layers[0].Source = "bell.wav"
	p.idle()
	p.showsView("Grains")
	p.told("open /sounds/bell.wav", "end")
}

func TestThePanelScrollsToANewLayer(t *testing.T) {
	p, s := newStudio(t)
	p.toy.sections[5].On, s.stage.Layers = true, []viewmodel.Layer{expanderLayer()}
	p.idle()
	p.idle()
	p.sees("Amount 0", true)
	p.sees("Rule", false)
}

func TestAGrainAndAHeadAreDrawnAtTheirPlaces(t *testing.T) {
	p, s := newStudio(t)
	s.stage.Layers = []viewmodel.Layer{cloudLayer()}
	s.stage.Layers[0].Grains[0].Degrees, s.stage.SpeakerDegrees = 90, nil
	p.idle()
	sheet := p.window.lanes["layer0"].picture.Sheet(p.window.lanes["layer0"].picture.Size())
	if x, _ := brightest(sheet.Pixels, sheet.Size, image.Rect(0, 0, sheet.Size.X/2, sheet.Size.Y)); math.Abs(x-0.25) > 0.01 {
		t.Errorf("the grain is at %.3f of the waveform", x)
	}
	if x, _ := brightest(sheet.Pixels, sheet.Size, image.Rect(0, 0, sheet.Size.X, 1)); math.Abs(x-0.75) > 0.01 {
		t.Errorf("the head is at %.3f of the waveform", x)
	}
	room := p.window.grains.room.Sheet(p.window.grains.room.Size())
	if x, y := brightest(room.Pixels, room.Size, image.Rectangle{Max: room.Size}); x < 0.75 || math.Abs(y-0.5) > 0.02 {
		t.Errorf("a grain at the right is at %.2f, %.2f of the room", x, y)
	}
}

// brightest returns the place of the greenest pixel in an area, as shares of the size.
func brightest(pixels []byte, size image.Point, area image.Rectangle) (x, y float64) {
	var most byte
	for i := range size.X * size.Y {
		if at := image.Pt(i%size.X, i/size.X); at.In(area) && pixels[4*i+1] > most {
			most, x, y = pixels[4*i+1], float64(at.X)/float64(size.X), float64(at.Y)/float64(size.Y)
		}
	}
	return x, y
}

func TestPerformingKeys(t *testing.T) {
	p, s := newStudio(t)
	p.strike("f", "t")
	p.told()
	p.sees("No layer records", true)

	s.stage.Layers = []viewmodel.Layer{cloudLayer(), {Section: "layer1", FreezeKey: "stretch.freeze"}, expanderLayer()}
	p.idle()
	p.strike("f")
	p.told("text cloud.freeze true", "text stretch.freeze true", "end")
	s.stage.Layers[1].Frozen = true
	p.idle()
	p.strike("f", "t", "a", "1", "0", "Ctrl+3", "j", "k")
	p.told("text cloud.freeze false", "text stretch.freeze false", "press expander.start", "press expander.replay",
		"recall 0", "recall 9", "store 2", "explore false", "explore true", "end")
	for _, shown := range []string{"Recording", "3.3", "12:34", "0.5"} {
		p.sees(shown, true)
	}

	p.strike("x")
	p.strike("x")
	p.sees("Everything is stopped.", true)
	p.strike("Space")
	p.told("silence true", "silence true", "silence false")
	p.click("New sound")
	p.click("Relative")
	p.told("explore false", "explore true")
}

func TestMIDILearnTakesTheControlUnderThePointer(t *testing.T) {
	p, s := newStudio(t)
	p.pointer = p.at("Tick", 2, 0)
	p.idle()
	p.strike("l")
	p.sees("Move a MIDI controller for grid.tick.", true)
	if p.strike("Escape"); s.stage.Learning != "" {
		t.Errorf("after Escape %s still waits", s.stage.Learning)
	}
	if p.drag(widget.LeftButton, p.at("30 ms", -15-smallButtonWidth, 0)); s.stage.Learning != "grid.tick" {
		t.Errorf("after its button %q waits", s.stage.Learning)
	}
}

func TestNoTextOverlapsInAnyView(t *testing.T) {
	sizes := []image.Point{smallestSize, {1440, 900}}
	for _, size := range either(testing.Short(), sizes[:1], sizes) {
		p, s := newStudio(t)
		p.size, s.stage.Layers, s.stage.Silenced, s.analysis.Working = size, []viewmodel.Layer{cloudLayer(), expanderLayer()}, true, "Analysing"
		for range p.window.views {
			p.strike("v")
			checkLabels(t, fmt.Sprint(size, p.window.views[p.window.view].name()), p.window.ui.Labels())
		}
	}
}

func TestEveryViewOutlivesRandomPlayingAndWildValues(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	p, s := newStudio(t)
	wild := cloudLayer()
	for _, number := range []float32{float32(math.NaN()), float32(math.Inf(1)), -1e30, 0} {
		wild.Grains = append(wild.Grains, viewmodel.Grain{Position: number, Speed: number, Level: 1, Degrees: number, Distance: number}, viewmodel.Grain{Level: number})
		wild.Heads, wild.Outline = append(wild.Heads, viewmodel.Head{Position: number}), append(wild.Outline, number)
	}
	s.stage.Layers, s.stage.HasInput = []viewmodel.Layer{wild, expanderLayer()}, true
	for frame := range either(testing.Short(), 36, 180) {
		p.pointer = image.Pt(300+random.IntN(680), 100+random.IntN(520))
		p.window.view, p.window.overlay, p.window.bare = frame/6%len(p.window.views), nil, random.IntN(9) == 0
		input := widget.Input{Pressed: widget.MouseButton(random.IntN(6) % 4), Held: random.IntN(3) > 0, Wheel: 3 * random.NormFloat64()}
		if p.frame(input); !input.Held && p.window.inGesture {
			t.Fatal("a gesture outlived the button")
		}
	}
}
