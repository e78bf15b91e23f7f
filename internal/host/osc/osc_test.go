package osc

import (
	"context"
	"errors"
	"net"
	"os/exec"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

func TestPacketsAgreeWithLiblo(t *testing.T) {
	oscsend := func(arguments ...string) []byte {
		packet, err := exec.Command(needs.Program(t, "oscsend"), append([]string{"-"}, arguments...)...).Output()
		if err != nil {
			t.Fatal(err)
		}
		return packet
	}
	plain := Message{"/grid/k", []Argument{{Integer, -3, ""}, {Float, 0.03, ""}, {Text, 0, "four"}}}
	if got, want := plain.Append(nil), oscsend("/grid/k", "ifs", "-3", "0.03", "four"); string(got) != string(want) {
		t.Errorf("the packet is %q, and liblo's %q", got, want)
	}
	want := Message{"/grid/k", append(plain.Arguments, Argument{Integer, 1 << 40, ""}, Argument{Float, 0.1, ""}, Argument{Text, 0, "x"}, Argument{Integer, 1, ""}, Argument{Kind: Integer})}
	got, err := Parse(oscsend("/grid/k", "ifshdSTFNI", "-3", "0.03", "four", "1099511627776", "0.1", "x"))
	if err != nil || !reflect.DeepEqual(got, []Bundle{{Messages: []Message{want}}}) {
		t.Errorf("liblo's packet reads as %v (%v), want %v", got, err, want)
	}
}

func nest(outer time.Time, inner []byte) []byte {
	packet := Bundle{Time: outer, Messages: []Message{{Address: "/outer"}}}.Append(nil)
	return append(append(packet, 0, 0, byte(len(inner)>>8), byte(len(inner))), inner...)
}

func TestNestedBundlesAreNoEarlierThanTheirParent(t *testing.T) {
	at := time.Date(2040, 1, 1, 0, 0, 0, 5e8, time.UTC) // after the seconds have wrapped
	p := parser{now: at.Add(-time.Minute)}
	p.parse(nest(at, Bundle{Messages: []Message{{Address: "/inner"}}}.Append(nil)))
	if bundles, err := p.bundles, errors.Join(p.faults...); err != nil || len(bundles) != 2 || !bundles[0].Time.Equal(at) || !bundles[1].Time.Equal(at) || bundles[1].Messages[0].Address != "/inner" {
		t.Errorf("the bundles are %v (%v)", bundles, err)
	}
}

func TestOldTimeTagsHavePassed(t *testing.T) {
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for name, seconds := range map[string]int64{"from the sender's start": 5, "from 1970": now.Unix(), "in 1967": 1<<31 - 1, "in 1968": 1 << 31} {
		if at := timeOf(uint64(seconds)<<32, now); !at.Before(now) {
			t.Errorf("a tag %s is at %v", name, at)
		}
	}
}

func TestOnlyTheFaultyPartOfAPacketIsDropped(t *testing.T) {
	const blob = "/blob\x00\x00\x00,b\x00\x00\x00\x00\x00\x01x\x00\x00\x00"
	packet := nest(time.Time{}, []byte(blob))
	for _, element := range [][]byte{
		Bundle{Time: time.Now().Add(2 * maxAhead), Messages: []Message{{Address: "/far"}}}.Append(nil),
		[]byte(bundleMark), Message{Address: "/after"}.Append(nil), Bundle{Messages: []Message{{Address: "/inner"}}}.Append(nil),
	} {
		packet = append(append(packet, 0, 0, 0, byte(len(element))), element...)
	}
	var (
		server Server
		got    []string
	)
	server.receive(packet, time.Now(), func(err error) { got = append(got, err.Error()) })
	for _, bundle := range server.scheduled {
		for _, message := range bundle.Messages {
			got = append(got, message.Address)
		}
	}
	if want := []string{"/blob: arguments of type 'b' are not taken", errCutShort.Error(), errAhead.Error(), "/outer", "/after", "/inner"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	deep := Bundle{}.Append(nil)
	for range maxNesting {
		deep = nest(time.Time{}, deep)
	}
	for packet, want := range map[string]string{
		"":                                     "neither",
		"/a\x00":                               "multiple of 4",
		"/abc":                                 "cut short",
		"/a\x00\x00i\x00\x00\x00":              "no type tags",
		"/a\x00\x00,i\x00\x00":                 "cut short",
		"/a\x00\x00,b\x00\x00\x00\x00\x00\x00": "type 'b'",
		"/a\x00\x00,f\x00\x00\x7f\xc0\x00\x00": "not finite",
		bundleMark + "\x00\x00\x00\x00\x00\x00\x00\x01\xff\xff\xff\xfc": "cut short",
		string(deep): "nest",
	} {
		if _, err := Parse([]byte(packet)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: the error is %v, want %q", packet, err, want)
		}
	}
}

func TestPatterns(t *testing.T) {
	for pattern, want := range map[string]bool{
		"/grid/r1": true, "/grid/r?": true, "/*/r[0-9]": true, "/grid/{k,r1}": true, "/grid/r[!2]": true,
		"/grid/r[1-]": true, "/grid/r[-1]": true, "/grid/r[^1]": true, "/grid/r[^2]": false, "/grid[!a]r1": false, `/grid/\r?`: false,
		"/grid/r": false, "/*": false, "/grid/r[!1]": false, "/grid/{k,r2}": false, "/grid/{r1": false, "/grid/[": false,
		"/" + strings.Repeat("{,}", 40) + "x": false, // in 2^40 ways
	} {
		if got := (Message{Address: pattern}).Matches("/grid/r1"); got != want {
			t.Errorf("%s matches: %v, want %v", pattern, got, want)
		}
	}
}

func TestAPortAloneIsOnLoopback(t *testing.T) {
	for text, want := range map[string]string{"9000": "127.0.0.1:9000", ":9000": "127.0.0.1:9000", "0.0.0.0:9000": "0.0.0.0:9000", "nine": "<nil>", "70000": "<nil>"} {
		if got, _ := Resolve(text); got.String() != want {
			t.Errorf("%s is %v, want %s", text, got, want)
		}
	}
}

func TestBundlesWaitForTheirTime(t *testing.T) {
	server, err := Listen(&net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	conn, err := net.Dial("udp", server.Address().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	due := time.Now().Add(300 * time.Millisecond)
	for _, bundle := range []Bundle{{due.Add(2 * maxAhead), nil}, {Messages: []Message{{Address: "/now"}}}, {due, []Message{{Address: "/later"}}}} {
		if _, err := conn.Write(bundle.Append(nil)); err != nil {
			t.Fatal(err)
		}
	}
	ctx, stop := context.WithCancel(t.Context())
	received, dropped := make(chan string, 2), make(chan error, 1)
	var serving sync.WaitGroup
	serving.Go(func() {
		server.Serve(ctx, func(m []Message) { received <- m[0].Address }, func(err error) { dropped <- err })
	})
	defer serving.Wait()
	defer stop()
	if first, second := <-received, <-received; first != "/now" || second != "/later" || time.Until(due) > time.Millisecond {
		t.Errorf("%s and %s came, %v early", first, second, time.Until(due))
	}
	if err := <-dropped; !errors.Is(err, errAhead) {
		t.Errorf("the far bundle gave %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(nest(time.Unix(1e9, 0), Bundle{Messages: []Message{{"/{a,b}/*", []Argument{{Integer, 1, ""}, {Float, 2, ""}, {Text, 0, "x"}}}}}.Append(nil)))
	f.Add([]byte("/a\x00\x00,hdT\x00\x00\x00\x000123456701234567"))
	f.Fuzz(func(t *testing.T, packet []byte) {
		bundles, _ := Parse(packet)
		for _, bundle := range bundles {
			for _, message := range bundle.Messages {
				message.Matches("/grid/k")
				again, err := Parse(message.Append(nil))
				if err != nil && strings.Contains(err.Error(), "finite") {
					continue // a double too large for the 32 bits that are written
				}
				if err != nil || again[0].Messages[0].Address != message.Address || len(again[0].Messages[0].Arguments) != len(message.Arguments) {
					t.Fatalf("%v reads back as %v (%v)", message, again, err)
				}
			}
		}
	})
}
