package main

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

const unknownAddress = "/no/such/thing"

var dropReport = regexp.MustCompile(`OSC messages dropped: (\d+); the last: (.*)\n`)

// firstDrop plays a patch that has every table, sends it the messages, and returns its first report of dropped ones.
func firstDrop(t *testing.T, messages ...osc.Message) (count, reason string) {
	t.Helper()
	inputs, err := filepath.Abs(filepath.Join(releaseData, "inputs"))
	if err != nil {
		t.Fatal(err)
	}
	p := newPerformer(t, nil, "play", filepath.Join(inputs, "every-table.toml"), "--input", filepath.Join(inputs, "phrase.wav"),
		"--no-window", "--device", "none", "--osc", "0").begin()
	conn := p.dialOSC()
	for _, message := range messages {
		if _, err := conn.Write(message.Append(nil)); err != nil {
			t.Fatal(err)
		}
	}
	var report []string
	servers.Await(t, "a report of dropped messages", func() bool {
		report = dropReport.FindStringSubmatch(p.messages())
		return report != nil
	})
	return report[1], report[2]
}

// parseMessage reads an address and its arguments, which are a JSON list.
func parseMessage(t *testing.T, line string) osc.Message {
	t.Helper()
	address, list, _ := strings.Cut(line, " ")
	var values []any
	if err := json.Unmarshal([]byte(list), &values); err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	message := osc.Message{Address: address}
	for _, value := range values {
		switch value := value.(type) {
		case string:
			message.Arguments = append(message.Arguments, osc.Argument{Kind: osc.Text, Text: value})
		case float64:
			message.Arguments = append(message.Arguments, osc.Argument{Number: value})
		default:
			t.Fatalf("%s: %v is neither text nor a number", line, value)
		}
	}
	return message
}

// OSC has no replies. So each group of messages ends with an unknown address, which must be the only one dropped.
func TestReleasedOSCMessagesAreAccepted(t *testing.T) {
	needs.Time(t)
	t.Parallel()
	groups := map[string][]osc.Message{}
	for _, line := range released(t, "osc-accepted.txt") {
		message := parseMessage(t, line)
		name := strings.Split(message.Address, "/")[1]
		groups[name] = append(groups[name], message)
	}
	for name, messages := range groups {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count, reason := firstDrop(t, append(messages, osc.Message{Address: unknownAddress})...)
			if count != "1" || !strings.HasPrefix(reason, unknownAddress) {
				t.Errorf("%s dropped, want only %s; the last: %s", count, unknownAddress, reason)
			}
		})
	}
}

// A key that is sent no value must be refused for another reason than an unknown address is.
func TestReleasedOSCAddressesOfOtherKeysAreKnown(t *testing.T) {
	needs.Time(t)
	t.Parallel()
	_, unknown := firstDrop(t, osc.Message{Address: unknownAddress})
	for _, address := range released(t, "osc-known.txt") {
		t.Run(address[1:], func(t *testing.T) {
			t.Parallel()
			if _, reason := firstDrop(t, osc.Message{Address: address}); reason == strings.ReplaceAll(unknown, unknownAddress, address) {
				t.Error(reason)
			}
		})
	}
}

func TestReleasedOSCOutputIsSent(t *testing.T) {
	t.Parallel()
	conn := listenUDP(t)
	newPerformer(t, nil, "play", "--no-window", "--device", "none", "--set", "grid={cols=3,rows=1}", "--osc-out", conn.LocalAddr().String()).begin()
	if err := conn.SetReadDeadline(time.Now().Add(30 * time.Second)); err != nil {
		t.Fatal(err)
	}
	packet := make([]byte, 1<<16)
	n, err := conn.Read(packet)
	if err != nil {
		t.Fatal(err)
	}
	// On the wire a message begins with its address, zeros, and the types of its arguments.
	var sent []string
	for _, match := range regexp.MustCompile(`(/[\w/]+)\x00+,(\w*)\x00`).FindAllSubmatch(packet[:n], -1) {
		sent = append(sent, string(match[1])+" "+string(match[2]))
	}
	wantReleased(t, "osc-sent.txt", sent)
}
