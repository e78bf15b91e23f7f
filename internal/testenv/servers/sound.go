package servers

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// Rate is the sample rate of every sink.
const Rate = 48_000

// Speakers is the name of the stereo sink that a sound server starts with, and its default.
const Speakers = "out"

// A SoundServer is a real PulseAudio server whose sinks lead nowhere. It ends with the test.
type SoundServer struct {
	t      testing.TB
	folder string
	server *exec.Cmd
}

// StartSoundServer starts a server with one sink, Speakers.
func StartSoundServer(t testing.TB) *SoundServer {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only on Linux does the system's own output follow PULSE_SERVER, and so keep off real speakers")
	}
	// The path of a socket must be shorter than some tests' own folders.
	folder, err := os.MkdirTemp("", "pulse") //nolint:usetesting // see above
	if err != nil {
		t.Fatal(err)
	}
	s := &SoundServer{t: t, folder: folder}
	t.Cleanup(func() {
		s.Stop()
		os.RemoveAll(folder)
	})
	s.Start()
	return s
}

// Address is the value of PULSE_SERVER that reaches the server.
func (s *SoundServer) Address() string { return "unix:" + filepath.Join(s.folder, "socket") }

// Variable is the environment variable that sends a program to the server.
func (s *SoundServer) Variable() string { return "PULSE_SERVER=" + s.Address() }

// Command returns a program that will use the server, and keep its own files in the server's folder.
func (s *SoundServer) Command(program string, arguments ...string) *exec.Cmd {
	s.t.Helper()
	command := exec.Command(needs.Program(s.t, program), arguments...)
	command.Env = append(os.Environ(), s.Variable(), "ALSA_CONFIG_PATH="+os.DevNull, "HOME="+s.folder, "XDG_RUNTIME_DIR="+s.folder, "XDG_CONFIG_HOME="+s.folder)
	return command
}

// Start brings back a server that was stopped.
func (s *SoundServer) Start() {
	s.t.Helper()
	s.server = s.Command("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=no",
		"-L", "module-null-sink "+strings.Join(sinkArguments(Speakers, 2), " "),
		"-L", "module-native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0 socket="+filepath.Join(s.folder, "socket"))
	if err := s.server.Start(); err != nil {
		s.t.Fatal(err)
	}
	Await(s.t, "the sound server to answer", func() bool { return s.Command("pactl", "info").Run() == nil })
}

// Stop kills the server, as when a sound card is pulled out.
func (s *SoundServer) Stop() {
	if s.server != nil {
		end(s.server)
		s.server = nil
	}
}

func end(command *exec.Cmd) {
	_ = command.Process.Kill()
	_ = command.Wait()
}

// sinkArguments forbids rewinds, which would rewrite what a Listener has
// heard, and which let an idle sink run two seconds ahead.
func sinkArguments(name string, channels int) []string {
	arguments := []string{"sink_name=" + name, "format=float32le", "norewinds=1", fmt.Sprint("rate=", Rate), fmt.Sprint("channels=", channels)}
	if channels > 2 {
		arguments = append(arguments, "channel_map="+numberedChannels(channels))
	}
	return arguments
}

func numberedChannels(channels int) string {
	names := make([]string, channels)
	for i := range names {
		names[i] = "aux" + strconv.Itoa(i)
	}
	return strings.Join(names, ",")
}

// AddSink adds a sink, and returns a function that takes it away. What is
// played to it comes out of the source NAME.monitor, so it is also a microphone.
func (s *SoundServer) AddSink(name string, channels int) (remove func()) {
	s.t.Helper()
	module := s.control(append([]string{"load-module", "module-null-sink"}, sinkArguments(name, channels)...)...)
	return func() { s.control("unload-module", module) }
}

// AddMappedSink is AddSink for channels with names, such as "front-left" or "aux0".
func (s *SoundServer) AddMappedSink(name string, positions ...string) {
	s.t.Helper()
	s.control("load-module", "module-null-sink", "sink_name="+name, "format=float32le", "norewinds=1", fmt.Sprint("rate=", Rate),
		fmt.Sprint("channels=", len(positions)), "channel_map="+strings.Join(positions, ","))
}

// SetDefault makes a sink the default, to which the server moves the streams that follow it.
func (s *SoundServer) SetDefault(sink string) {
	s.t.Helper()
	s.control("set-default-sink", sink)
}

func (s *SoundServer) control(arguments ...string) string {
	s.t.Helper()
	output, err := s.Command("pactl", arguments...).Output()
	if err != nil {
		s.t.Fatalf("pactl %s: %v", strings.Join(arguments, " "), err)
	}
	return strings.TrimSpace(string(output))
}

// A Listener keeps all that a sink plays.
type Listener struct {
	t     testing.TB
	mu    sync.Mutex
	sound [][]float32
}

// Listen returns once it is hearing a sink.
func (s *SoundServer) Listen(sink string, channels int) *Listener {
	s.t.Helper()
	command := s.Command("parec", "--device", sink+".monitor", "--format=float32le", "--latency-msec=10",
		fmt.Sprint("--rate=", Rate), fmt.Sprint("--channels=", channels))
	if channels > 2 {
		command.Args = append(command.Args, "--channel-map="+numberedChannels(channels))
	}
	stream, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		s.t.Fatal(err)
	}
	l := &Listener{t: s.t, sound: make([][]float32, channels)}
	var reading sync.WaitGroup
	reading.Go(func() { l.read(bufio.NewReaderSize(stream, 1<<16)) })
	s.t.Cleanup(func() {
		end(command)
		reading.Wait()
	})
	l.Next(time.Millisecond)
	return l
}

func (l *Listener) read(stream io.Reader) {
	const frames = Rate / 1000
	channels := len(l.sound)
	bytes := make([]byte, 4*channels*frames)
	for {
		if _, err := io.ReadFull(stream, bytes); err != nil {
			return
		}
		l.mu.Lock()
		for channel, samples := range l.sound {
			for at := 4 * channel; at < len(bytes); at += 4 * channels {
				samples = append(samples, math.Float32frombits(binary.LittleEndian.Uint32(bytes[at:])))
			}
			l.sound[channel] = samples
		}
		l.mu.Unlock()
	}
}

// Sound returns all that was heard so far, by channel. The caller must not change it.
func (l *Listener) Sound() [][]float32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.sound)
}

// Frames counts what was heard so far.
func (l *Listener) Frames() int { return len(l.Sound()[0]) }

// Next waits for the sound that follows and returns it, by channel. On a busy
// machine it may have been played long before, so wait for a sound, never for a time.
func (l *Listener) Next(length time.Duration) [][]float32 {
	l.t.Helper()
	from := l.Frames()
	to := from + int(length.Seconds()*Rate)
	Await(l.t, "the sink to play on", func() bool { return l.Frames() >= to })
	sound := l.Sound()
	for channel := range sound {
		sound[channel] = sound[channel][from:to]
	}
	return sound
}

// AwaitSound waits until a stretch of sound of some length passes a check.
func (l *Listener) AwaitSound(what string, length time.Duration, check func(sound [][]float32) bool) {
	l.t.Helper()
	Await(l.t, what, func() bool { return check(l.Next(length)) })
}

// AwaitSamples returns a channel without its exact zeros, once that is at least as long as count.
// Zeros are all that a dropout on a busy machine adds.
func (l *Listener) AwaitSamples(channel, count int) (heard []float32) {
	l.t.Helper()
	Await(l.t, fmt.Sprintf("%d samples on channel %d", count, channel), func() bool {
		heard = WithoutSilence(l.Sound()[channel])
		return len(heard) >= count
	})
	return heard
}

// WithoutSilence drops the exact zeros.
func WithoutSilence(samples []float32) []float32 {
	return slices.DeleteFunc(slices.Clone(samples), func(sample float32) bool { return sample == 0 })
}

// Await fails the test unless done comes true within a time that even a loaded machine meets.
func Await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}
