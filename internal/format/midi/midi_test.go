package midi

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
)

func parseAll(stream []byte) (messages []Message, malformed int64) {
	var parser Parser
	for _, b := range stream {
		if m, ok := parser.Parse(b); ok {
			messages = append(messages, m)
		}
	}
	return messages, parser.Malformed
}

func TestParser(t *testing.T) {
	on, off := Message{NoteOn, 1, 60, 100}, Message{NoteOff, 1, 60, 0}
	for _, c := range []struct {
		name, stream string
		want         []Message
		malformed    int64
	}{
		{"running status", "\x91\x3c\x64\x3c\x00", []Message{on, off}, 0},
		{"real-time bytes anywhere", "\xf8\x91\xfe\x3c\xf8\x64\xfa\x3c\x00", []Message{on, off}, 0},
		{"one data byte", "\xc0\x05\x06", []Message{{Program, 0, 5, 0}, {Program, 0, 6, 0}}, 0},
		{"system messages", "\xf0\x01\x02\xf7\xf2\x01\x02\xf1\x01\xf6\x91\x3c\x64", []Message{on}, 0},
		{"a status ends an exclusive", "\xf0\x01\x91\x3c\x64", []Message{on}, 0},
		{"a system message ends running status", "\x91\x3c\x64\xf3\x01\x3c\x00", []Message{on}, 1},
		{"joined in the middle", "\x3c\x64\x01\x91\x3c\x64", []Message{on}, 1},
		{"cut short", "\xb0\x07\x91\x3c\x64", []Message{on}, 1},
	} {
		if got, malformed := parseAll([]byte(c.stream)); !slices.Equal(got, c.want) || malformed != c.malformed {
			t.Errorf("%s: %v and %d malformed, want %v and %d", c.name, got, malformed, c.want, c.malformed)
		}
	}
}

func TestBent(t *testing.T) {
	for m, want := range map[Message]float64{{}: -1, {Value: 64}: 0, {Number: 127, Value: 127}: 1} {
		if got := m.Bent(); got != want {
			t.Errorf("%v is bent by %v, want %v", m, got, want)
		}
	}
}

func fileOf(format, division uint16, tracks ...string) []byte {
	file := []byte("MThd\x00\x00\x00\x06")
	for _, word := range []uint16{format, uint16(len(tracks)), division} {
		file = binary.BigEndian.AppendUint16(file, word)
	}
	file = append(file, "XFIH\x00\x00\x00\x01?"...) // a chunk to pass over
	for _, track := range tracks {
		file = append(binary.BigEndian.AppendUint32(append(file, "MTrk"...), uint32(len(track))), track...)
	}
	return file
}

const (
	// At 96 pulses to the quarter: a quarter of a second, then from the second beat on a second.
	tempoTrack = "\x00\xff\x51\x03\x03\xd0\x90" + "\x60\xff\x51\x03\x0f\x42\x40" + "\x00\xff\x2f\x00"
	// Notes on the first, second and fourth beats, and a beat's rest.
	noteTrack = "\x00\x90\x3c\x40" + "\x00\xf0\x02\x01\xf7" + "\x60\x3e\x40" + "\x81\x40\x40\x40" + "\x60\xff\x2f\x00"
)

func TestSongsKeepTime(t *testing.T) {
	for _, c := range []struct {
		name string
		file []byte
		want []float64 // each note, and the end
	}{
		{"no tempo", fileOf(0, 96, noteTrack), []float64{0, 0.5, 1.5, 2}},
		{"a tempo map", fileOf(1, 96, tempoTrack, noteTrack), []float64{0, 0.25, 2.25, 3.25}},
		{"one track after another, each with its own tempo", fileOf(2, 96, tempoTrack, noteTrack), []float64{0.25, 0.75, 1.75, 2.25}},
		{"a tempo with a byte to spare", fileOf(0, 96, "\x00\xff\x51\x04\x0f\x42\x40\x00"+noteTrack), []float64{0, 1, 3, 4}},
		{"24 frames of 4 pulses", fileOf(1, 0xe804, tempoTrack, noteTrack), []float64{0, 1, 3, 4}},
		{"in RIFF", append([]byte("RIFF\x00\x00\x00\x00RMIDdata\x00\x00\x00\x00"), fileOf(0, 96, noteTrack)...), []float64{0, 0.5, 1.5, 2}},
	} {
		song, err := ParseSong(c.file)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var got []float64
		for _, event := range song.Events {
			if event.Kind == NoteOn {
				got = append(got, event.Seconds)
			}
		}
		if got = append(got, song.Seconds); !slices.Equal(got, c.want) {
			t.Errorf("%s: the times are %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSongsOrderAndEndTheirNotes(t *testing.T) {
	on, off := Message{NoteOn, 0, 60, 64}, Message{NoteOff, 0, 60, 0}
	allOff, pedal := Message{Control, 0, AllNotesOff, 0}, Message{Control, 0, Sustain, 127}
	const strike, lift, end = "\x90\x3c\x40", "\x80\x3c\x00", "\xff\x2f\x00"
	for _, c := range []struct {
		name   string
		tracks []string
		want   []Event
	}{
		{"another track's reset comes first", []string{"\x00" + strike + "\x60" + lift, "\x00\xb0\x7b\x00"},
			[]Event{{0, allOff}, {0, on}, {0.5, off}}},
		{"and so does its note-off", []string{"\x60" + strike + "\x60" + lift, "\x00" + strike + "\x60" + lift},
			[]Event{{0, on}, {0.5, off}, {0.5, on}, {1, off}}},
		{"a track keeps its own order", []string{"\x00" + strike + "\x00" + lift + "\x00\xb0\x7b\x00"},
			[]Event{{0, on}, {0, off}, {0, allOff}}},
		{"an overlap stays", []string{"\x00" + strike + "\x60" + strike + "\x60" + lift + "\x60" + lift},
			[]Event{{0, on}, {0.5, on}, {1, off}, {1.5, off}}},
		{"two notes with one end", []string{"\x00" + strike + "\x60" + strike + "\x60" + lift},
			[]Event{{0, on}, {0.5, off}, {0.5, on}, {1, off}}},
		{"a note and a pedal that never end", []string{"\x00\xb0\x40\x7f\x00" + strike + "\x60" + end},
			[]Event{{0, pedal}, {0, on}, {0.5, off}, {0.5, Message{Control, 0, Sustain, 0}}}},
	} {
		if song, err := ParseSong(fileOf(1, 96, c.tracks...)); err != nil || !slices.Equal(song.Events, c.want) {
			t.Errorf("%s: %v, %v; want %v", c.name, song, err, c.want)
		}
	}
}

func TestZonesShareTheChannels(t *testing.T) {
	for _, c := range []struct {
		zones        Zones
		lower, upper ChannelSet
	}{
		{Zones{}.With(LowerMaster, 127), 0xfffe, 0},
		{Zones{}.With(UpperMaster, 15), 0, 0x7fff},
		{Zones{Lower: 15}.With(UpperMaster, 0), 0xfffe, 0},
		{Zones{Lower: 15}.With(UpperMaster, 3), 0x0ffe, 0x7000},
		{Zones{Lower: 7, Upper: 7}.With(LowerMaster, 14), 0x7ffe, 0},
	} {
		if lower, upper := c.zones.Members(LowerMaster), c.zones.Members(UpperMaster); lower != c.lower || upper != c.upper || !c.zones.IsValid() {
			t.Errorf("%v has the members %#x and %#x, want %#x and %#x", c.zones, lower, upper, c.lower, c.upper)
		}
	}
	if (Zones{Lower: 8, Upper: 7}).IsValid() || (Zones{Upper: 16}).IsValid() {
		t.Error("zones that do not fit are valid")
	}
}

func TestWrongFilesAreRefused(t *testing.T) {
	whole := fileOf(0, 96, noteTrack)
	for want, file := range map[string][]byte{
		"not a Standard MIDI File": []byte("version = 1"),
		"track 1: it is cut short": whole[:len(whole)-5],
		"format 3":                 fileOf(3, 96, noteTrack),
		"no division":              fileOf(0, 0, noteTrack),
		"does not begin an event":  fileOf(0, 96, "\x00\x3c\x40"),
		"above 127":                fileOf(0, 96, "\x00\x90\x3c\x90"),
	} {
		if _, err := ParseSong(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestATranscriptReadsBack(t *testing.T) {
	const day = 86_400 // longer than one delta holds
	var (
		transcript Transcript
		file       bytes.Buffer
	)
	transcript.Add(0, 2, 60, 100)
	transcript.Add(0, 0.5, 64, 50)
	transcript.Add(1, 0.5, 60, 90)
	transcript.Add(day-1, 5, 67, 1)
	if err := transcript.Write(&file, day); err != nil {
		t.Fatal(err)
	}
	song, err := ParseSong(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	note := func(seconds float64, key, velocity uint8) Event {
		return Event{seconds, newMessage(byte(NoteOn), key, velocity)}
	}
	want := []Event{note(0, 60, 100), note(0, 64, 50), note(0.5, 64, 0), note(1, 60, 0), note(1, 60, 90), note(1.5, 60, 0), note(day-1, 67, 1), note(day, 67, 0)}
	if !slices.Equal(song.Events, want) {
		t.Errorf("the file has %v, want %v", song.Events, want)
	}
}

func checkMessage(t *testing.T, m Message) {
	if m.Kind < NoteOff || m.Kind > Bend || m.Channel >= Channels || m.Number > MaxData || m.Value > MaxData {
		t.Fatalf("%v is not a channel message", m)
	}
}

func FuzzParser(f *testing.F) {
	f.Add([]byte("\x91\x3c\xf8\x64\xf0\x01\xf7\xe0\x00"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		messages, _ := parseAll(append(stream, 0x91, 60, 100))
		for _, m := range messages {
			checkMessage(t, m)
		}
		if last := messages[len(messages)-1]; last != (Message{NoteOn, 1, 60, 100}) {
			t.Fatalf("the parser did not recover: it ends with %v", last)
		}
	})
}

func FuzzParseSong(f *testing.F) {
	f.Add(fileOf(1, 96, tempoTrack, noteTrack))
	f.Add(fileOf(2, 0xe304, noteTrack))
	f.Fuzz(func(t *testing.T, file []byte) {
		song, err := ParseSong(file)
		if err != nil {
			return
		}
		latest := 0.0
		for _, event := range song.Events {
			if checkMessage(t, event.Message); !(event.Seconds >= latest) {
				t.Fatalf("time goes from %v to %v", latest, event.Seconds)
			}
			latest = event.Seconds
		}
		if !(song.Seconds >= latest) || math.IsInf(song.Seconds, 0) {
			t.Fatalf("the song ends at %v, and its last event is at %v", song.Seconds, latest)
		}
	})
}
