package instrument

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
	"github.com/chaosynth/chaosynth/viewer"
)

func numbered(address string, numbers ...float64) osc.Message {
	m := osc.Message{Address: address}
	for _, number := range numbers {
		m.Arguments = append(m.Arguments, osc.Argument{Number: number})
	}
	return m
}

func worded(address, text string) osc.Message {
	return osc.Message{Address: address, Arguments: []osc.Argument{{Kind: osc.Text, Text: text}}}
}

func (b *bench) send(messages ...osc.Message) { b.Remote.ReceiveOSC(messages) }

func (b *bench) expectDropped(wantOSC int64) {
	b.t.Helper()
	if gotOSC, gotMIDI := b.Remote.Dropped(); gotOSC != wantOSC || gotMIDI != 0 {
		b.t.Errorf("%d OSC and %d MIDI messages were dropped, want %d and none; %v", gotOSC, gotMIDI, wantOSC, b.observe().Failures)
	}
}

func TestOSCSetsKeysAndPlays(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, twoSines), Options{Keyed: true})
	b.send(numbered("/grid/tick", 0.02), numbered("/grid/k", 4.6), numbered("/grid/rule", 1), numbered("/grid/reseed", 1),
		numbered("/grid/r[12]", 5), worded("/particles/glide", "{ min = 0, max = 0.1 }"), numbered("/particles/amplitudes", -20, -40))
	for key, want := range map[string]string{
		"grid.tick": `"20ms"`, "grid.k": "5", "grid.rule": `"hodgepodge"`, "grid.reseed": "true", "grid.r1": "5", "grid.r2": "5",
		"particles.glide": "{ min = 0, max = 0.1 }",
	} {
		b.expectText(key, want)
	}
	b.send(numbered("/midi/strike", 0), numbered("/note", 72, 127), numbered("/pause", 1), numbered("/paint", 0, 0, 9, 100))
	b.expectSines("a note", []float64{200, 400, 600}, 0, 0.1, 0.01)
	if cells := b.observe().Grid.Picture; slices.Min(cells) != 9 || slices.Max(cells) != 9 {
		t.Errorf("the painted states run from %d to %d", slices.Min(cells), slices.Max(cells))
	}
	b.send(worded("/preset", "liquid"))
	if name := b.observe().Name; name != "liquid" {
		t.Errorf("the patch is %s", name)
	}
	b.expectDropped(0)

	before := b.Editor.Patch()
	b.send(numbered("/grid/k", 1), numbered("/grid/r1", -1)) // a bundle stands or falls as one
	b.send(numbered("/nowhere"), numbered("/grid/k"), numbered("/paint", 1e9, 0, 0), numbered("/preset", 1e30), numbered("/output/rate", 8000))
	if b.expectDropped(7); b.Editor.Patch() != before {
		t.Error("a wrong message changed the patch")
	}
}

func TestNothingOverOSCNamesAFile(t *testing.T) {
	b := newBench(t, twoSines)
	t.Chdir(b.options.Folder)
	b.must(b.Record("sound.wav"))
	b.play(time.Second / 2)
	b.must(b.recorder.Stop())
	b.must(os.Link("sound.wav", "1"))
	files := []string{"sound.wav", b.file("image.pgm", "P2 1 1 39 5"), b.file("scale.scl", "octave\n1\n2/1\n"), b.file("liquid", "grid.k = 77")}
	b.must(b.Editor.Edit(patch.Setting{Key: "loop.flock", Value: "{ template = 'preset:liquid' }"}))
	b.send(numbered("/loop/flock/density", 7))
	b.expectText("loop.flock.density", "7")
	if !slices.ContainsFunc(b.Sections(), func(s viewer.Section) bool { return s.Label == "Loop flock" }) {
		t.Error("the panel lacks the loop")
	}
	addresses := []string{"/preset", "/cloud"}
	for _, table := range b.Editor.Patch().Tables() {
		for _, param := range table.Params() {
			if param.Kind != patch.ActionKind {
				addresses = append(addresses, "/"+strings.ReplaceAll(param.Key, ".", "/"))
			}
		}
	}
	for _, address := range addresses {
		b.send(numbered(address, 1, 1))
		if param, err := b.Editor.Patch().Find(strings.ReplaceAll(address[1:], "/", ".")); err == nil && param.Kind == patch.TextKind {
			b.send(numbered(address, 1))
		}
		for _, file := range files {
			for _, form := range []string{"%s", "'%s'", "['%s']", "preset:../%s", "{ scale = '%s' }", "{ source = '%s' }", "{ min = 0, max = 1, weights = '%s' }"} {
				b.send(worded(address, fmt.Sprintf(form, file)))
				if named := b.Editor.Patch().Files(); len(named) > 0 || b.text("grid.k") == "77" {
					t.Fatalf("%s "+form+" reached a file", address, file)
				}
			}
		}
		b.play(time.Millisecond)
	}
}

func TestLearnAndProgramChange(t *testing.T) {
	b := newBench(t, twoSines)
	expectError(t, b.Learn("grid.rule"), "only live numbers")
	b.must(b.Learn("particles.pitch"))
	b.Remote.ReceiveMIDI(midi.Message{Kind: midi.Control, Number: 21, Value: 127})
	b.expectText("particles.pitch", "{ min = -24, max = 24, cc = 21 }")
	b.expectSines("the controller up", []float64{800}, 0.1)
	b.must(b.Learn("cloud.strike"))
	b.Remote.ReceiveMIDI(midi.Message{Kind: midi.Control, Number: 80, Value: 127})
	if pedal := b.text("midi.pedal") + b.text("midi.action") + b.Remote.Learning(); pedal != `80"cloud.strike"` {
		t.Errorf("the pedal is %s", pedal)
	}
	b.Remote.ReceiveMIDI(midi.Message{Kind: midi.Program, Number: 2})
	servers.Await(t, "the third preset", func() bool { return b.observe().Name == patch.Presets()[2].Name })
}

func TestStopEverythingLastsUntilTheNextNote(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, twoSines), Options{Keyed: true})
	b.send(numbered("/note", 72, 127))
	b.play(50 * time.Millisecond)
	b.must(b.Silence(true))
	if sound := b.play(400 * time.Millisecond); measure.Peak(sound[rate/40:]) != 0 || !b.Editor.IsStopped() {
		t.Errorf("after 25 ms the sound peaks at %g", measure.Peak(sound[rate/40:]))
	}
	b.send(numbered("/note", 60, 127))
	b.expectSines("the next note alone", []float64{200, 400}, 0.1, 0)
}

func TestAPartIsHeardThroughTheStopAndLeavesIt(t *testing.T) {
	b := newBench(t, twoSines)
	part, err := soundfile.Read(disk.Files, tone(t, 700))
	b.must(errors.Join(err, b.Silence(true), b.audition.Play("part", part, b.Editor.Patch())))
	b.expectSines("the part", []float64{200, 700}, 0, 0.2)
	b.play(300 * time.Millisecond)
	b.expectSines("after it", []float64{200, 700}, 0, 0)
}

func TestPresetsKeepThePlayersGainAndChannel(t *testing.T) {
	b := startBench(t, enginetest.Parse(t, twoSines), Options{Keyed: true})
	b.must(errors.Join(b.LoadPreset("bell"), b.LoadPreset("glass")))
	b.expectText("output.gain", "0")
	b.send(numbered("/note", 60, 127))
	b.must(errors.Join(b.SetNumber("output.gain", -30), b.SetNumber("midi.channel", 2), b.LoadPreset("liquid"), b.Recall(3), b.LoadPreset("drips")))
	b.expectText("output.gain", "-30")
	b.expectText("midi.channel", "2")
	if notices := strings.Join(b.observe().Notices, " "); !strings.Contains(notices, "waits for a note") {
		t.Errorf("the silence is not explained: %s", notices)
	}
}

func TestAMorphKeepsWhatIsSetOnTheWay(t *testing.T) {
	b := newBench(t, twoSines)
	b.must(b.MorphTo(b.file("goal.toml", strings.Replace(twoSines, "cols", "k = 108, r1 = 9, cols", 1)), time.Second))
	b.must(b.SetNumber("grid.r1", 4))
	b.play(time.Second / 2)
	servers.Await(t, "halfway", func() bool { return b.text("grid.k") == "58" })
	b.play(time.Second / 2)
	servers.Await(t, "the goal", func() bool { return b.observe().Name == "goal" })
	b.expectText("grid.k", "108")
	b.expectText("grid.r1", "4")
}

func FuzzReceiveOSC(f *testing.F) {
	for _, m := range []osc.Message{worded("/grid/k", "{ min = 1, max = 9, lfo = 2 }"), numbered("/paint", 1, 2, 3, 4), numbered("/particles/frequencies", 100, 200)} {
		f.Add(m.Append(nil))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		bundles, err := osc.Parse(packet)
		if err != nil {
			return
		}
		b := newBench(t, twoSines)
		for _, bundle := range bundles {
			b.send(bundle.Messages...)
		}
		if peak := measure.Peak(b.play(40 * time.Millisecond)); !(peak <= 1) || len(b.Editor.Patch().Files()) > 0 {
			t.Errorf("the sound peaks at %g, and the patch names %v", peak, b.Editor.Patch().Files())
		}
	})
}
