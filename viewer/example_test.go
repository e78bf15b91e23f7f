package viewer_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"log"

	"github.com/chaosynth/chaosynth/viewer"
)

// stripes is the least instrument: a moving picture, with no sound or controls.
type stripes struct{ tick int64 }

func (s *stripes) Observe(_ viewer.Viewport, frame *viewer.Frame) {
	const side, states = 32, 16
	s.tick++
	picture := frame.Grid.Picture[:0]
	for cell := range int64(side * side) {
		picture = append(picture, uint8((cell+cell/side+s.tick)%states))
	}
	size := image.Pt(side, side)
	*frame = viewer.Frame{Name: "stripes", Grid: viewer.Grid{
		Size: size, States: states, Tick: s.tick,
		Picture: picture, Pixels: size, Covers: image.Rectangle{Max: size},
	}}
}

var errFixed = errors.New("the stripes cannot be changed")

func (*stripes) Sections() []viewer.Section                                { return nil }
func (*stripes) Presets() []viewer.Preset                                  { return nil }
func (*stripes) Value(string, *viewer.Value)                               {}
func (*stripes) EndGesture()                                               {}
func (*stripes) Paint(viewer.Stroke)                                       {}
func (*stripes) Mute(int, bool)                                            {}
func (*stripes) Solo(int, bool)                                            {}
func (*stripes) SetNumber(string, float64) error                           { return errFixed }
func (*stripes) SetText(string, string) error                              { return errFixed }
func (*stripes) SetCurve(string, []float64) error                          { return errFixed }
func (*stripes) SetDistribution(string, float64, float64, []float64) error { return errFixed }
func (*stripes) Reset(string) error                                        { return errFixed }
func (*stripes) Press(string) error                                        { return errFixed }
func (*stripes) SetSection(string, bool) error                             { return errFixed }
func (*stripes) Do(viewer.Command) error                                   { return errFixed }
func (*stripes) LoadPreset(string) error                                   { return errFixed }
func (*stripes) Open(string) error                                         { return errFixed }
func (*stripes) Save(string, bool) error                                   { return errors.ErrUnsupported }
func (*stripes) SaveScreenshot(image.Image) error                          { return errors.ErrUnsupported }

// For each picture that it draws, the window has its instrument fill a Frame.
func Example() {
	var (
		instrument viewer.Instrument = &stripes{}
		frame      viewer.Frame
	)
	for range 2 {
		instrument.Observe(viewer.Viewport{Pixels: image.Pt(640, 640)}, &frame)
		fmt.Printf("%s at tick %d begins %d\n", frame.Name, frame.Grid.Tick, frame.Grid.Picture[:4])
	}
	// Output:
	// stripes at tick 1 begins [1 2 3 4]
	// stripes at tick 2 begins [2 3 4 5]
}

// As the body of main, this shows moving stripes until the window is closed.
func ExampleRun() {
	err := viewer.Run(context.Background(), &stripes{})
	if errors.Is(err, viewer.ErrNoDisplay) {
		fmt.Println("This needs a screen.")
	} else if err != nil {
		log.Fatal(err)
	}
}
