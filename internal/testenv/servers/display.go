// Package servers runs the real servers that end-to-end tests play against.
package servers

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers/xdnd"
)

// A Display is a real X server with no monitor and no window manager, and a
// hand to work its mouse and keyboard. It ends with the test.
type Display struct {
	t       testing.TB
	number  int
	folder  string // holds the screen's pixels
	xdotool string
}

// StartDisplay starts Xvfb with a screen of the given size.
func StartDisplay(t testing.TB, size image.Point) *Display {
	t.Helper()
	xvfb := needs.Program(t, "Xvfb")
	d := &Display{t: t, folder: t.TempDir(), xdotool: needs.Program(t, "xdotool")}
	for d.number = 80; d.number < 90; d.number++ {
		server := exec.Command(xvfb, d.name(), "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor",
			"-screen", "0", fmt.Sprintf("%dx%dx24", size.X, size.Y), "-fbdir", d.folder)
		ready, err := server.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := server.Start(); err != nil {
			t.Fatal(err)
		}
		// The server prints its number once it listens, and exits if the number is taken.
		if bufio.NewScanner(ready).Scan() {
			t.Cleanup(func() {
				_ = server.Process.Signal(os.Interrupt)
				_ = server.Wait()
			})
			return d
		}
		_ = server.Wait()
	}
	t.Fatal("Xvfb would not start on any of the displays :80 to :89")
	return nil
}

// Variable is the environment variable that sends a program to the display.
func (d *Display) Variable() string { return "DISPLAY=" + d.name() }

func (d *Display) name() string { return ":" + strconv.Itoa(d.number) }

func (d *Display) try(arguments ...string) (string, error) {
	command := exec.Command(d.xdotool, arguments...)
	command.Env = append(os.Environ(), d.Variable())
	output, err := command.CombinedOutput()
	return strings.TrimSpace(string(output)), err
}

// Do runs xdotool, as in Do("key", "ctrl+s").
func (d *Display) Do(arguments ...string) {
	d.t.Helper()
	if output, err := d.try(arguments...); err != nil {
		d.t.Fatalf("xdotool %s: %v: %s", strings.Join(arguments, " "), err, output)
	}
}

// MoveTo moves the pointer.
func (d *Display) MoveTo(point image.Point) {
	d.t.Helper()
	d.Do("mousemove", strconv.Itoa(point.X), strconv.Itoa(point.Y))
}

// Drop drops a file on the window whose title matches a regular expression.
func (d *Display) Drop(title, path string) {
	d.t.Helper()
	d.AwaitWindow(title)
	found, _ := d.try("search", "--limit", "1", "--onlyvisible", "--name", title) // if it fails, so does parsing
	window, err := strconv.ParseUint(found, 10, 32)
	if err == nil {
		err = xdnd.Drop(d.number, uint32(window), path)
	}
	if err != nil {
		d.t.Fatalf("dropping %s: %v", path, err)
	}
}

// AwaitWindow waits until a window is shown whose title matches a regular expression.
func (d *Display) AwaitWindow(title string) {
	d.t.Helper()
	d.await("a window called "+title, func() bool {
		_, err := d.try("search", "--onlyvisible", "--name", title)
		return err == nil
	})
}

// AwaitScreen waits until the screen passes a check.
func (d *Display) AwaitScreen(what string, check func(screen *image.RGBA) bool) {
	d.t.Helper()
	d.await(what, func() bool { return check(d.Screen()) })
}

func (d *Display) await(what string, done func() bool) {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.t.Fatalf("the display never showed %s", what)
		}
	}
}

// Screen returns what the screen shows.
func (d *Display) Screen() *image.RGBA {
	d.t.Helper()
	dump, err := os.ReadFile(filepath.Join(d.folder, "Xvfb_screen0"))
	if err != nil {
		d.t.Fatal(err)
	}
	// An XWD file: big-endian words, a colour map, and rows of 32-bit pixels.
	const headerBytes, width, height, rowBytes, colors, colorBytes = 0, 4, 5, 12, 19, 12
	word := func(index int) int { return int(binary.BigEndian.Uint32(dump[4*index:])) }
	screen := &image.RGBA{
		Pix: dump[word(headerBytes)+colorBytes*word(colors):], Stride: word(rowBytes),
		Rect: image.Rect(0, 0, word(width), word(height)),
	}
	for pixel := screen.Pix; len(pixel) >= 4; pixel = pixel[4:] {
		pixel[0], pixel[2], pixel[3] = pixel[2], pixel[0], 0xff
	}
	return screen
}
