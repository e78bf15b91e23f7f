package viewer

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
)

// showToy makes the test program open a window on a toy, since Run needs the
// main goroutine and a process to itself.
const showToy = "VIEWER_TEST_SHOW_TOY"

func TestMain(m *testing.M) {
	if os.Getenv(showToy) == "" {
		os.Exit(m.Run())
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	still := newToy()
	still.frame.Paused = true
	err := Run(ctx, still)
	stop()
	fmt.Printf("no display: %t, error: %v, told: %v\n", errors.Is(err, ErrNoDisplay), err, still.calls)
}

func toyProgram(t *testing.T, display string) *exec.Cmd {
	if runtime.GOOS != "linux" {
		t.Skip("needs X")
	}
	program := exec.CommandContext(t.Context(), os.Args[0])
	program.Env = append(os.Environ(), showToy+"=1", display)
	return program
}

func TestNoDisplayIsAnError(t *testing.T) {
	output, err := toyProgram(t, "DISPLAY=").Output()
	if err != nil || !strings.Contains(string(output), "no display: true") {
		t.Errorf("%v: %s", err, output)
	}
}

func crop(screen *image.RGBA, area image.Rectangle) []byte {
	part := image.NewRGBA(area)
	draw.Draw(part, area, screen, area.Min, draw.Src)
	return part.Pix
}

func TestRealWindowPaintsWhatTheCanvasSays(t *testing.T) {
	display := servers.StartDisplay(t, smallestSize)
	display.MoveTo(image.Pt(200, 2))
	var output strings.Builder
	program := toyProgram(t, display.Variable())
	program.Stdout, program.Stderr = &output, &output
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}

	// The same window without a display says what should be where.
	p := newPlayer(t)
	p.size, p.toy.frame.Paused, p.toy.frame.Grid.Tick = smallestSize, true, 0
	p.idle()
	p.idle()
	showsCells := func(screen *image.RGBA) bool {
		for x := 2; x < 120; x += 6 {
			at, state := p.cell(x, 60), p.toy.frame.Grid.Picture[60*120+x]
			if screen.RGBAAt(at.X, at.Y) != color.RGBA(p.window.stateColor(int(state))) {
				return false
			}
		}
		return true
	}
	display.AwaitScreen("each cell in its state's colour", showsCells)

	// Only what changes is painted, so a dialog could leave traces.
	display.Do("key", "question")
	display.AwaitScreen("the list of keys", func(screen *image.RGBA) bool { return !showsCells(screen) })
	display.Do("key", "Escape")
	display.AwaitScreen("the grid again", showsCells)
	panel := canvas.Box(0, 60, 300, 480)
	before := crop(display.Screen(), panel)
	display.Do("key", "p")
	display.AwaitScreen("the presets", func(screen *image.RGBA) bool { return !slices.Equal(crop(screen, panel), before) })
	display.Do("key", "F12", "ctrl+z", "p")
	display.AwaitScreen("the panel as it was", func(screen *image.RGBA) bool { return slices.Equal(crop(screen, panel), before) })

	if err := program.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	err := program.Wait()
	for _, want := range []string{"error: <nil>", "screenshot", fmt.Sprint("do ", Undo)} {
		if err != nil || !strings.Contains(output.String(), want) {
			t.Errorf("%v: %q lacks %q", err, output.String(), want)
		}
	}
}
