package take

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/engine"
	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// maxSeconds bounds the frame of an event.
const maxSeconds = 366 * patch.MaxSeconds

// ErrLost is wrapped by the error for a recording that was never closed, and whose events are not beside it.
var ErrLost = errors.New("the recording was cut short, and the " + Extension + " file that holds its events is not in its folder")

// Take is a recorded performance, ready to replay. Its frames count from its first load, at the rate of its replay.
type Take struct {
	// Patch is the patch as it was when the recording began, with the duration of the replay.
	Patch *patch.Patch
	// Files are those that the replay reads.
	Files []string
	// Notices say why the replay may differ from the recording.
	Notices []string

	setup   Setup
	text    string
	decoder decoder // as it is before the first event
	origin  int64   // the frame of the first load, as recorded
	scale   float64 // from the recording's frames to the replay's
}

// Load returns the take in a sound file, or nil if name is a preset or another
// file. The settings go on top of each patch that the player loaded, and so hold
// until the player moved their keys.
func Load(fsys files.System, name string, settings ...patch.Setting) (*Take, error) {
	text, sidecar, err := readText(fsys, name)
	if err != nil || text == "" {
		return nil, err
	}
	t := &Take{Files: []string{name, sidecar}, decoder: decoder{name: name, settings: settings}}
	if t.decoder.blank, err = patch.Load(fsys, ""); err != nil {
		return nil, err
	}
	if t.Patch, err = patch.Load(fsys, name, settings...); err != nil {
		return nil, err
	}
	t.decoder.carried = t.Patch
	if err = t.parse(text); err == nil {
		err = t.setLength(fsys, name, slices.ContainsFunc(settings, func(s patch.Setting) bool { return s.Key == patch.Duration.Key }))
	}
	if _, placed := errors.AsType[*patch.Error](err); err != nil && !placed {
		err = &patch.Error{Origin: name, Problem: err.Error()}
	}
	return t, err
}

// readText also returns the path of the file that held the events, if that is not the sound file.
func readText(fsys files.System, name string) (text, sidecar string, err error) {
	if info, err := fsys.Stat(name); err != nil || !info.Mode().IsRegular() {
		return "", "", nil // patch.Load says what is wrong with the name
	}
	file, err := fsys.Open(name)
	if err != nil {
		return "", "", textfile.Plain(err)
	}
	defer file.Close()
	switch text, err = soundfile.CarriedTake(files.Seekable(file)); {
	case errors.Is(err, soundfile.ErrNotSound):
		return "", "", nil
	case err != nil:
		return "", "", fmt.Errorf("%s: %w", name, err)
	case strings.Count(text, "\n") != 1:
		return text, "", nil
	}
	entries, _ := fs.ReadDir(fsys, filepath.Dir(name)) // a folder that cannot be listed offers none
	for _, entry := range entries {
		if path := filepath.Join(filepath.Dir(name), entry.Name()); filepath.Ext(path) == Extension && entry.Type().IsRegular() {
			if events, err := textfile.ReadBytes(fsys, path, soundfile.MaxTakeBytes); err == nil && bytes.HasPrefix(events, []byte(text)) {
				return string(events[:bytes.LastIndexByte(events, '\n')+1]), path, nil // a kill can leave half a line
			}
		}
	}
	return "", "", fmt.Errorf("%s: %w", name, ErrLost)
}

// parse reads every event once, so that a replay does not fail halfway.
func (t *Take) parse(text string) error {
	first, text, _ := strings.Cut(text, "\n")
	second, text, _ := strings.Cut(text, "\n")
	var h heading
	if json.Unmarshal([]byte(first), &h) == nil && h.Version > Version {
		return fmt.Errorf("the take has version %d, and this program reads up to %d; open it with a newer Chaosynth", h.Version, Version)
	}
	s := &t.setup
	if h.Version < 1 || json.Unmarshal([]byte(second), s) != nil || s.Rate < 1 || s.Rate > soundfile.MaxRate || text == "" ||
		!t.isFrame(s.Start) || !t.isFrame(s.End) || s.InputChannels < 0 || s.InputChannels > soundfile.MaxChannels {
		return errors.New("the take that it carries is damaged")
	}
	rate := patch.OutputRate.Int(t.Patch)
	t.text, t.origin, t.scale = text, -1, float64(rate)/float64(s.Rate)
	for next := t.events(); ; {
		timed, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		t.note(timed.Event)
	}
	if s.Start < t.origin {
		return errors.New("the take begins before its first event")
	}
	return nil
}

func (t *Take) isFrame(frame int64) bool {
	return frame >= 0 && frame <= maxSeconds*int64(t.setup.Rate)
}

// scaled converts a frame of the recording to one of the replay.
func (t *Take) scaled(frame int64) int64 { return int64(math.Round(float64(frame-t.origin) * t.scale)) }

func (t *Take) note(event engine.Event) {
	var patches []*patch.Patch
	switch event := event.(type) {
	case engine.Load:
		patches = append(patches, event.Patch)
	case engine.Change:
		patches = append(patches, event.Patch)
	case engine.MorphStep:
		patches = append(patches, event.From, event.To)
	case engine.Inexact:
		t.Notices = appendNew(t.Notices, "the take may not be exact: "+reasons[event].sentence)
	}
	for _, p := range patches {
		t.Files = appendNew(t.Files, p.Files()...)
	}
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// setLength makes the replay as long as the recording or, if a duration was given, has it fade out after that.
func (t *Take) setLength(fsys files.System, name string, given bool) error {
	if given {
		frames, err := automaton.Frames(t.Patch, automaton.Config{})
		t.setup.End = t.setup.Start + int64(math.Round(float64(frames)/t.scale))
		return err
	}
	sound, err := soundfile.Open(fsys, name)
	if err != nil {
		return err
	}
	defer sound.Close()
	const shortest = 0.001 // seconds
	t.Patch, err = t.Patch.With(patch.SetDuration(max(float64(sound.StatedFrames())/float64(sound.Rate), shortest)))
	return err
}

// events returns the take's events from its first load on. The first to run finds t.origin.
func (t *Take) events() engine.Sequence {
	d, text, number, latest := t.decoder, t.text, 0, int64(0)
	return func() (engine.Timed, error) {
		if text == "" {
			return engine.Timed{}, io.EOF
		}
		var (
			line  string
			r     record
			event engine.Event
		)
		line, text, _ = strings.Cut(text, "\n")
		number++
		err := json.Unmarshal([]byte(line), &r)
		if err != nil || r.Frame < latest || !t.isFrame(r.Frame) {
			return engine.Timed{}, fmt.Errorf("event %d of the take is damaged", number)
		}
		if event, err = d.decode(r); err != nil {
			return engine.Timed{}, fmt.Errorf("event %d of the take: %w", number, err)
		}
		if latest = r.Frame; t.origin < 0 {
			t.origin = r.Frame
		}
		return engine.Timed{Frame: t.scaled(r.Frame), Event: event}, nil
	}
}
