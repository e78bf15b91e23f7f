package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/format/midi"
	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// sineFlags sets a patch of 400 Hz at -20 dB.
var sineFlags = []string{"--set", "grid={cols=1,rows=1}", "--set", "particles={frequencies=400,amplitudes=-20}"}

// inputFlags sets a patch that plays the live input at its own pitch.
var inputFlags = []string{"--set", "stretch={source=input,off=0}"}

func pitchOf(samples []float32) (hz, amplitude float64) {
	return measure.NewSpectrum(samples, servers.Rate).Strongest(50, 5000)
}

func awaitPitch(listener *servers.Listener, want float64) {
	listener.AwaitSound(fmt.Sprint(want, " Hz"), 100*time.Millisecond, func(sound [][]float32) bool {
		hz, amplitude := pitchOf(sound[0])
		return math.Abs(measure.Cents(hz, want)) < 50 && amplitude > 0.01
	})
}

// startProgram runs a program until the test ends.
func startProgram(t testing.TB, program *exec.Cmd) {
	t.Helper()
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = program.Process.Kill()
		_ = program.Wait()
	})
}

// tone is an endless mono sine in little-endian floats.
type tone struct {
	hz    float64
	frame int
}

func (s *tone) Read(bytes []byte) (n int, _ error) {
	for ; n+4 <= len(bytes); n, s.frame = n+4, s.frame+1 {
		binary.LittleEndian.PutUint32(bytes[n:], math.Float32bits(float32(0.25*math.Sin(2*math.Pi*s.hz*float64(s.frame)/servers.Rate))))
	}
	return n, nil
}

// sing plays mono floats into a sink.
func sing(t testing.TB, server *servers.SoundServer, sink string, voice io.Reader) *exec.Cmd {
	singer := server.Command("pacat", "--device", sink, "--format=float32le", "--rate=48000", "--channels=1", "--latency-msec=200")
	singer.Stdin = voice
	startProgram(t, singer)
	return singer
}

func TestAnInputIsExpandedAtItsPitchAndPickedUpAgain(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	unplug := server.AddSink("mic", 1)
	listener := server.Listen(servers.Speakers, 2)
	p := newPerformer(t, server, "play", "--no-window", "--input", "mic.monitor", "--set", "expander={mode=continuous,buffer=250ms,factor=2}").begin()
	singer := sing(t, server, "mic", &tone{hz: 660})
	awaitPitch(listener, 660)
	unplug()
	_ = singer.Process.Kill() // the server has moved it to the speakers
	p.awaitMessage("The input mic.monitor has gone away")
	listener.AwaitSound("silence", 100*time.Millisecond, isSilent)
	server.AddSink("mic", 1)
	sing(t, server, "mic", &tone{hz: 880})
	awaitPitch(listener, 880)
	p.interrupt()
}

func TestWAVOnStandardInputIsHeard(t *testing.T) {
	t.Parallel()
	for _, pace := range []string{"1", "0"} { // in real time, and as fast as it is taken
		server := servers.StartSoundServer(t)
		listener := server.Listen(servers.Speakers, 2)
		source := exec.Command(needs.Program(t, "ffmpeg"), "-readrate", pace, "-f", "lavfi", "-i", "sine=550:sample_rate=44100", "-f", "wav", "-")
		p := newPerformer(t, server, append([]string{"play", "--no-window", "--input", "-"}, inputFlags...)...)
		var err error
		if p.Stdin, err = source.StdoutPipe(); err != nil {
			t.Fatal(err)
		}
		startProgram(t, source)
		p.begin()
		awaitPitch(listener, 550)
		p.interrupt()
	}
}

func TestAFileAsInputPlaysAsItRenders(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustRun(t, dir, "chaosynth", "render", "--duration", "0.3s", "--rate", "44100", "-o", "in.wav")
	flags := append([]string{"--input", "in.wav", "--duration", "0.5s", "--set", "input.stir=0.3", "--set", "particles=true", "--format", "f32"}, inputFlags...)
	mustRun(t, dir, "chaosynth", append([]string{"render", "-o", "render.wav"}, flags...)...)
	mustRun(t, dir, "chaosynth", append([]string{"play", "--no-window", "--device", "none", "--record", "live.wav"}, flags...)...)
	if live, rendered := mustReadSound(t, dir, "live.wav").Channels, mustReadSound(t, dir, "render.wav").Channels; !slices.Equal(live[0], rendered[0]) || !isSounding(live) {
		t.Error("the recording is not the render")
	}
}

// oscPort returns the port on which the program listens.
func (p *performer) oscPort() string {
	p.awaitMessage("listening for OSC")
	return regexp.MustCompile(`127\.0\.0\.1:(\d+)`).FindStringSubmatch(p.messages())[1]
}

func (p *performer) dialOSC() net.Conn {
	conn, err := net.Dial("udp", "127.0.0.1:"+p.oscPort())
	if err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() { conn.Close() })
	return conn
}

func oscPacket(address string, numbers ...float64) []byte {
	message := osc.Message{Address: address}
	for _, number := range numbers {
		message.Arguments = append(message.Arguments, osc.Argument{Number: number})
	}
	return message.Append(nil)
}

func listenUDP(t testing.TB) *net.UDPConn {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

// startOSCDump returns the port on which liblo listens, and what it prints.
func startOSCDump(t *testing.T) (port string, lines *bufio.Scanner) {
	free := listenUDP(t)
	port = strconv.Itoa(free.LocalAddr().(*net.UDPAddr).Port)
	free.Close()
	dump := exec.Command(needs.Program(t, "oscdump"), "-L", port)
	printed, err := dump.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	startProgram(t, dump)
	deadline := time.AfterFunc(time.Minute, func() { printed.Close() })
	t.Cleanup(func() { deadline.Stop() })
	return port, bufio.NewScanner(printed)
}

func TestOSCWithLibloThroughAFlood(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	listener := server.Listen(servers.Speakers, 2)
	dumpPort, dump := startOSCDump(t)
	p := newPerformer(t, server, append([]string{"play", "--no-window", "--osc", "0", "--osc-out", dumpPort}, sineFlags...)...).begin()
	conn, noise := p.dialOSC(), rand.NewChaCha8([32]byte{})
	for i := range 3000 {
		packet := oscPacket("/grid/k", float64(i%64))
		if i%2 == 0 {
			_, _ = noise.Read(packet[i%12:])
		}
		_, _ = conn.Write(packet) // the system may drop it too
	}
	p.awaitMessage("OSC messages dropped: ")
	servers.Await(t, "the new tuning", func() bool {
		mustRun(t, p.Dir, needs.Program(t, "oscsend"), "127.0.0.1", p.oscPort(), "/particles/frequencies", "f", "600")
		hz, _ := pitchOf(listener.Next(100 * time.Millisecond)[0])
		return math.Abs(hz-600) < 5
	})
	var got []string
	for len(got) < 3 && dump.Scan() {
		if _, message, _ := strings.Cut(dump.Text(), " "); len(got) > 0 || strings.HasPrefix(message, "/frequencies f 600.0") {
			got = append(got, message)
		}
	}
	if !regexp.MustCompile(`^/frequencies f 600\.0+;/levels f [01]\.\d+;/tick i \d+$`).MatchString(strings.Join(got, ";")) {
		t.Errorf("liblo received %q", got)
	}
	p.interrupt()
}

func TestMIDIFromAFIFOThroughAFlood(t *testing.T) {
	t.Parallel()
	server := servers.StartSoundServer(t)
	listener := server.Listen(servers.Speakers, 2)
	p := newPerformer(t, server, append([]string{"play", "--no-window", "--midi", "keys"}, sineFlags...)...)
	mustRun(t, p.Dir, needs.Program(t, "mkfifo"), "keys")
	p.begin()
	write := func(stream string) { // each as a writer of its own
		if err := os.WriteFile(filepath.Join(p.Dir, "keys"), []byte(stream), 0); err != nil {
			t.Fatal(err)
		}
	}
	awaitPitch(listener, 400)
	write(strings.Repeat("\x90\x3c\x90\x3c\x40\xf8\x3c\x00\xf4\x01", 10_000))
	p.awaitMessage("MIDI messages dropped: ")
	listener.AwaitSound("the flood's end", 300*time.Millisecond, isSilent)
	write("\x90\x48\xfe\x7f")
	awaitPitch(listener, 800)
	write("\x48\x00\x30\x7f")
	awaitPitch(listener, 200)
	p.interrupt()
}

func TestRenderPlaysAndWritesMIDIFiles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// A beat of middle C and a beat an octave higher, at 60 and then 120 beats a minute.
	track := "\x00\xff\x51\x03\x0f\x42\x40\x00\x90\x3c\x7f\x60\x3c\x00\x00\xff\x51\x03\x07\xa1\x20\x00\x90\x48\x7f\x60\x48\x00\x00\xff\x2f\x00"
	if err := os.WriteFile(filepath.Join(dir, "song.mid"), fmt.Appendf(nil, "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00%c%s", len(track), track), 0o666); err != nil {
		t.Fatal(err)
	}
	mustRun(t, dir, "chaosynth", append([]string{"render", "--midi", "song.mid", "--set", "midi.release=10ms", "-o", "song.wav"}, sineFlags...)...)
	sound := mustReadSound(t, dir, "song.wav").Channels[0]
	first, _ := pitchOf(sound[servers.Rate*8/10 : servers.Rate])
	second, _ := pitchOf(sound[servers.Rate : servers.Rate*12/10])
	if len(sound) != servers.Rate*151/100 || math.Round(first) != 400 || math.Round(second) != 800 {
		t.Errorf("the song has %d frames, with %.1f Hz and then %.1f Hz", len(sound), first, second)
	}

	mustRun(t, dir, "chaosynth", "render", "--ticks", "10", "--partials", "partials.csv", "--midi-out", "out.mid", "-o", "out.wav")
	song, err := midi.ParseSong(mustRead(t, dir, "out.mid"))
	if err != nil {
		t.Fatal(err)
	}
	got, want := map[string]bool{}, map[string]bool{}
	for _, event := range song.Events {
		if event.Kind == midi.NoteOn {
			got[fmt.Sprintf("%.3f %d", event.Seconds, event.Number)] = true
		}
	}
	partials := readColumns(t, dir, "partials.csv")
	for i, hz := range partials["frequency"] {
		want[fmt.Sprintf("%.3f %.0f", partials["time"][i], 69+measure.Cents(hz, 440)/100)] = true
	}
	if len(got) < 10 || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the notes are %v, want %v", got, want)
	}
}

func TestRenderMorphs(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "goal.toml"), []byte("grid = { cols = 1, rows = 1 }\nparticles = { frequencies = 1600, amplitudes = -20 }"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, workers := range []string{"1", "3"} {
		mustRun(t, dir, "chaosynth", append([]string{"render", "--duration", "5s", "--morph", "goal.toml", "--morph-time", "4s", "--workers", workers, "-o", workers + ".wav"}, sineFlags...)...)
	}
	sound := mustReadSound(t, dir, "1.wav").Channels[0]
	for seconds, want := range map[float64]float64{0.1: 414, 2: 800, 4.5: 1600} {
		if hz, _ := pitchOf(sound[int(seconds*servers.Rate)-2400:][:4800]); math.Abs(measure.Cents(hz, want)) > 30 {
			t.Errorf("at %v s the sound is at %.0f Hz, want %v", seconds, hz, want)
		}
	}
	if !bytes.Equal(mustRead(t, dir, "1.wav"), mustRead(t, dir, "3.wav")) {
		t.Error("the number of workers changes the file")
	}
}
