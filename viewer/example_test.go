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

// As the body of main, this shows moving stripes until the window is closed.
func Example() {
	err := viewer.Run(context.Background(), &stripes{})
	if errors.Is(err, viewer.ErrNoDisplay) {
		fmt.Println("This needs a screen.")
	} else if err != nil {
		log.Fatal(err)
	}
}
