package chaosynth_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/chaosynth/chaosynth"
)

func Example() {
	patch, err := chaosynth.LoadPatch("spirals")
	if err != nil {
		log.Fatal(err)
	}
	synth, err := chaosynth.New(patch, chaosynth.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer synth.Close()

	block := [][]float32{make([]float32, 4800), make([]float32, 4800)}
	synth.Render(block)
	fmt.Println(synth.Rate(), "Hz,", synth.Channels(), "channels, sounding:", slices.Max(block[0]) > 0.01)
	// Output: 48000 Hz, 2 channels, sounding: true
}

func ExampleLoadPatchFS() {
	files := fstest.MapFS{"sounds/a.toml": {Data: []byte(`cloud.source = "bell.wav"`)}} // or an embed.FS
	_, err := chaosynth.LoadPatchFS(files, "sounds/a.toml")
	fmt.Println(strings.Split(err.Error(), ";")[0])
	// Output: sounds/a.toml:1: cloud.source: sounds/bell.wav: file does not exist
}

func ExampleSynth_Send() {
	patch, _ := chaosynth.LoadPatch("")
	patch, _ = patch.With("midi.drone", "never") // silent until a note
	synth, err := chaosynth.New(patch, chaosynth.Options{Channels: 1})
	if err != nil {
		log.Fatal(err)
	}
	defer synth.Close()

	if err := synth.Send(1000, chaosynth.MIDI{0x90, 60, 100}); err != nil {
		fmt.Println(err)
	}
	block := [][]float32{make([]float32, 4800)}
	synth.Render(block)
	first := slices.IndexFunc(block[0], func(sample float32) bool { return sample != 0 })
	fmt.Println("the note begins at frame", first-synth.Latency())
	// Output: the note begins at frame 1000
}

func ExampleSynth_Feed() {
	patch, _ := chaosynth.LoadPatch("")
	patch, _ = patch.With("stretch.source", "input")
	synth, err := chaosynth.New(patch, chaosynth.Options{Channels: 1, InputChannels: 1})
	if err != nil {
		log.Fatal(err)
	}
	defer synth.Close()

	block := [][]float32{make([]float32, 24000)}
	for i := range block[0] {
		block[0][i] = 0.5 * float32(math.Sin(float64(i)/10))
	}
	if err := synth.Feed(block); err != nil {
		fmt.Println(err)
	}
	synth.Render(block)
	fmt.Println("the input is stretched:", slices.Max(block[0]) > 0.1)
	// Output: the input is stretched: true
}

func ExampleWriteFile() {
	folder, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "glass.wav")

	patch, _ := chaosynth.LoadPatch("glass")
	patch, _ = patch.With("duration", "500ms")
	fmt.Println(chaosynth.WriteFile(context.Background(), path, patch, chaosynth.Options{Rate: 44100}))

	_, err := chaosynth.LoadPatch(path) // the file carries its patch
	fmt.Println(err)
	// Output:
	// <nil>
	// <nil>
}
