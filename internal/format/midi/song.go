package midi

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
)

const (
	maxFileBytes = 32 << 20
	// defaultTempo is the microseconds in a quarter note until a file says otherwise.
	defaultTempo = 500_000
	// Kinds of meta event.
	endOfTrack = 0x2f
	setTempo   = 0x51
)

var errCutShort = errors.New("it is cut short")

// Event is a message at its time.
type Event struct {
	Seconds float64
	Message
}

// Song is a Standard MIDI File, with its tracks merged and its tempo map applied.
// Every note in it has a note-off.
type Song struct {
	Events  []Event // in order of time
	Seconds float64 // to the end of the last track
}

// ReadSong reads a file of format 0, 1 or 2, bare or in a RIFF wrapper.
func ReadSong(fsys files.System, path string) (*Song, error) {
	data, err := textfile.ReadBytes(fsys, path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	song, err := ParseSong(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return song, nil
}

// entry is a message, a tempo or a track's end, at a pulse.
type entry struct {
	pulse   int64
	message Message // no Kind unless it is one
	tempo   int     // 0 unless it is one
	// turn orders the entries of one pulse. It is 1 for a track's messages from its first
	// note-on there, so that what other tracks end, reset or set up comes before any new note.
	turn uint8
}

// ParseSong is ReadSong for a file's content.
func ParseSong(data []byte) (*Song, error) {
	const longestWrapper, headerBytes, sequential = 256, 6, 2
	start := bytes.Index(data[:min(len(data), longestWrapper)], []byte("MThd"))
	if start < 0 {
		return nil, errors.New("it is not a Standard MIDI File")
	}
	file := cursor{data: data[start:]}
	_, header := file.chunk()
	if len(header) < headerBytes {
		return nil, errCutShort
	}
	format, tracks, division := binary.BigEndian.Uint16(header), int(binary.BigEndian.Uint16(header[2:])), binary.BigEndian.Uint16(header[4:])
	if format > sequential {
		return nil, fmt.Errorf("it has format %d, and only 0, 1 and 2 are known", format)
	}
	var entries []entry
	for track, origin := 1, int64(0); track <= tracks; {
		name, content := file.chunk()
		if file.err != nil {
			return nil, fmt.Errorf("track %d: %w", track, file.err)
		}
		if name != "MTrk" {
			continue
		}
		if format == sequential { // each track is a song of its own
			entries = append(entries, entry{pulse: origin, tempo: defaultTempo})
		}
		var err error
		if entries, err = appendTrack(entries, content, origin); err != nil {
			return nil, fmt.Errorf("track %d: %w", track, err)
		}
		if track++; format == sequential {
			origin = entries[len(entries)-1].pulse
		}
	}
	return timed(entries, division)
}

// appendTrack ends with an entry for the track's end.
func appendTrack(entries []entry, content []byte, pulse int64) ([]entry, error) {
	track, turn := cursor{data: content}, uint8(0)
	// Running status outlasts other events here: against the standard, but as files are written.
	for running := byte(0); len(track.data) > 0 && track.err == nil; {
		if delta := track.quantity(); delta > 0 {
			pulse, turn = pulse+int64(delta), 0
		}
		status := running
		if len(track.data) == 0 || track.data[0] >= firstStatus {
			status = track.byte()
		}
		switch {
		case track.err != nil:
		case status == meta:
			kind, value := track.byte(), track.take(track.quantity())
			if kind == endOfTrack {
				track.data = nil
			} else if kind == setTempo && len(value) >= 3 { // the standard lets a meta event grow
				entries = append(entries, entry{pulse: pulse, tempo: int(value[0])<<16 | int(value[1])<<8 | int(value[2])})
			}
		case status == exclusive || status == endExclusive:
			track.take(track.quantity())
		case status == 0 || status > exclusive:
			return nil, fmt.Errorf("byte %d does not begin an event", len(content)-len(track.data))
		default:
			var data [2]byte
			if copy(data[:], track.take(dataBytes(status))); data[0]|data[1] > MaxData {
				return nil, fmt.Errorf("the message before byte %d has a value above %d", len(content)-len(track.data), MaxData)
			}
			message := newMessage(status, data[0], data[1])
			if message.Kind == NoteOn {
				turn = 1
			}
			running, entries = status, append(entries, entry{pulse: pulse, message: message, turn: turn})
		}
	}
	return append(entries, entry{pulse: pulse}), track.err
}

func timed(entries []entry, division uint16) (*Song, error) {
	metrical := division < 1<<15
	perSecond := float64(division) * 1e6 / defaultTempo // pulses
	if !metrical {
		frames := -float64(int8(division >> 8))
		if frames == 29 { // stands for drop-frame time code
			frames = 30 / 1.001
		}
		perSecond = frames * float64(division&0xff)
	}
	if perSecond == 0 {
		return nil, errors.New("its header gives time no division")
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.pulse, b.pulse), cmp.Compare(a.turn, b.turn)) })
	song, originPulse, originSeconds := &Song{}, int64(0), 0.0
	for _, e := range entries {
		song.Seconds = originSeconds + float64(e.pulse-originPulse)/perSecond
		if e.message.Kind != 0 {
			song.Events = append(song.Events, Event{song.Seconds, e.message})
		} else if e.tempo > 0 && metrical {
			originPulse, originSeconds, perSecond = e.pulse, song.Seconds, float64(division)*1e6/float64(e.tempo)
		}
	}
	song.endNotes()
	return song, nil
}

// cursor reads through bytes. After an error it gives nothing.
type cursor struct {
	data []byte
	err  error
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.data, c.err = nil, errCutShort
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) byte() byte {
	if taken := c.take(1); taken != nil {
		return taken[0]
	}
	return 0
}

// quantity reads a number of up to four groups of seven bits.
func (c *cursor) quantity() (value int) {
	for range 4 {
		b := c.byte()
		if value = value<<7 | int(b&MaxData); b <= MaxData {
			return value
		}
	}
	c.data, c.err = nil, errors.New("a number runs past four bytes")
	return 0
}

func (c *cursor) chunk() (name string, content []byte) {
	head := c.take(8)
	if head == nil {
		return "", nil
	}
	return string(head[:4]), c.take(int(binary.BigEndian.Uint32(head[4:])))
}
