package midi

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

const (
	// writtenDivision makes a pulse a quarter of a millisecond at the default tempo.
	writtenDivision = 2000
	pulsesPerSecond = writtenDivision * 1e6 / defaultTempo
	longestDelta    = 1<<28 - 1
	maxTrackBytes   = 1 << 30
)

// Transcript writes notes as a Standard MIDI File of one track. A track states
// its length first, so the notes are kept, at 6 bytes each, until Write.
type Transcript struct {
	track   []byte
	pulse   int64
	ends    [MaxData + 1]int64 // the pulse at which each key rises; 0 if it is up
	running bool               // the track's status is NoteOn
}

// Add adds a note that begins no earlier than the last. If its key is down, it is struck again.
func (t *Transcript) Add(seconds, length float64, key, velocity uint8) {
	pulse := pulseAt(seconds)
	t.ends[key] = min(t.ends[key], max(pulse, 1))
	t.release(pulse)
	t.note(pulse, key, max(velocity, 1))
	t.ends[key] = max(pulseAt(seconds+length), t.pulse+1)
}

func pulseAt(seconds float64) int64 { return int64(math.Round(seconds * pulsesPerSecond)) }

// release lets the keys rise that do so by a pulse.
func (t *Transcript) release(by int64) {
	for {
		first := -1
		for key, end := range &t.ends {
			if end > 0 && end <= max(by, 1) && (first < 0 || end < t.ends[first]) {
				first = key
			}
		}
		if first < 0 {
			return
		}
		t.note(t.ends[first], uint8(first), 0)
		t.ends[first] = 0
	}
}

func (t *Transcript) note(pulse int64, key, velocity uint8) {
	if len(t.track) > maxTrackBytes {
		return
	}
	t.advance(pulse)
	if !t.running {
		t.track, t.running = append(t.track, byte(NoteOn)), true
	}
	t.track = append(t.track, key, velocity)
}

func (t *Transcript) advance(pulse int64) {
	const emptyText = 0x01 // an event that bridges a gap too long for one number
	for pulse-t.pulse > longestDelta {
		t.advance(t.pulse + longestDelta)
		t.track, t.running = append(t.track, meta, emptyText, 0), false
	}
	delta := max(pulse-t.pulse, 0)
	for shift := 21; shift > 0; shift -= 7 {
		if delta>>shift > 0 {
			t.track = append(t.track, byte(delta>>shift)|firstStatus)
		}
	}
	t.track, t.pulse = append(t.track, byte(delta)&MaxData), t.pulse+delta
}

// Write ends the song, and any notes that still sound, and writes the file.
func (t *Transcript) Write(w io.Writer, seconds float64) error {
	end := max(pulseAt(seconds), 1)
	for key := range t.ends {
		t.ends[key] = min(t.ends[key], end)
	}
	t.release(end)
	if len(t.track) > maxTrackBytes {
		return errors.New("the notes pass the limit of 1 GiB for a MIDI file")
	}
	t.advance(end)
	t.track = append(t.track, meta, endOfTrack, 0)
	tempo := []byte{0, meta, setTempo, 3, defaultTempo >> 16, defaultTempo >> 8 & 0xff, defaultTempo & 0xff}
	head := binary.BigEndian.AppendUint16([]byte("MThd\x00\x00\x00\x06\x00\x00\x00\x01"), writtenDivision)
	head = binary.BigEndian.AppendUint32(append(head, "MTrk"...), uint32(len(tempo)+len(t.track)))
	if _, err := w.Write(slices.Concat(head, tempo)); err != nil {
		return err
	}
	_, err := w.Write(t.track)
	return err
}
