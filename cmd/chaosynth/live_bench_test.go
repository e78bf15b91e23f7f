package main

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/measure"
	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// These benchmarks drive the real program against a real sound server, in real
// time. Each makes one run, so give -benchtime 1x.
var (
	liveTime   = flag.Duration("live", time.Minute, "how long BenchmarkPlay plays")
	liveBuffer = flag.String("buffer", "", "the --buffer of the live benchmarks, if not the default")
)

func benchPerformer(b *testing.B, server *servers.SoundServer, flags ...[]string) *performer {
	args := append([]string{"play"}, slices.Concat(flags...)...)
	if *liveBuffer != "" {
		args = append(args, "--buffer", *liveBuffer)
	}
	b.ReportMetric(0, "ns/op")
	return newPerformer(b, server, args...)
}

// reportCounts reports what a program that has ended said of its faults.
func reportCounts(b *testing.B, p *performer) {
	for said, unit := range map[string]string{"dropouts": "dropouts", "late ticks": "late-ticks", "gaps in the input": "input-gaps", "queue": "input-queue-ms"} {
		b.ReportMetric(numberAfter(said+": ", p.messages()), unit)
	}
}

// numberAfter returns 0 if the text lacks the label.
func numberAfter(label, text string) (number float64) {
	if found := regexp.MustCompile(label + `\s*(\d+(\.\d+)?)`).FindStringSubmatch(text); found != nil {
		number, _ = strconv.ParseFloat(found[1], 64) // they are digits
	}
	return number
}

// residentMegabytes is 0 on a system without /proc.
func (p *performer) residentMegabytes() float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	return numberAfter("VmRSS:", string(status)) / 1000
}

// idle lets time pass, and returns the longest that the machine kept even this
// sleeper waiting: a stall that no program could have played through.
func idle(length time.Duration) (stall time.Duration) {
	const nap = 2 * time.Millisecond
	for end := time.Now().Add(length); time.Now().Before(end); {
		before := time.Now()
		time.Sleep(nap)
		stall = max(stall, time.Since(before)-nap)
	}
	return stall
}

func BenchmarkPlay(b *testing.B) {
	loop := "loop.a={density=500,gain=-20,template=" + enginetest.WriteSound(b, servers.Rate, 0.2, enginetest.Sine(1000, 0.1)) + "}"
	for _, c := range []struct {
		name  string
		flags []string
	}{
		{"default", nil},
		{"5000x5000", []string{"--set", "grid={width=5000,height=5000,tick=30ms}"}},
		// 20,000 grains a second of this length overlap 8,192 times.
		{"8192-grains", []string{"--buffer", "200ms", "--set", "cloud={source='preset:liquid',density=20000,length=409.6ms,speed={min=1,max=1.2}}"}},
		{"100-plain", []string{"--set", loop}},
		// The phase vocoder costs the most of all that a template can need.
		{"100-vocoded", []string{"--set", loop, "--set", "loop.a.pitch={min=-12,max=12}"}},
		{"expander", []string{"--input", "mic.monitor", "--set", "expander={mode=continuous}", "--set", "particles=true"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			server, display := servers.StartSoundServer(b), servers.StartDisplay(b, image.Pt(1280, 880))
			if slices.Contains(c.flags, "--input") {
				server.AddSink("mic", 1)
				sing(b, server, "mic", &tone{hz: 440})
			}
			p := benchPerformer(b, server, c.flags)
			p.Env = append(p.Env, display.Variable())
			p.begin()
			display.AwaitWindow("Chaosynth")
			stall := idle(*liveTime / 4)
			early := p.residentMegabytes()
			stall = max(stall, idle(*liveTime*3/4))
			b.ReportMetric(early, "early-MB")
			b.ReportMetric(p.residentMegabytes(), "final-MB")
			b.ReportMetric(stall.Seconds()*1000, "machine-stall-ms")
			p.interrupt()
			reportCounts(b, p)
		})
	}
}

func milliseconds(frames int) float64 { return 1000 * float64(frames) / servers.Rate }

func reportSpread(b *testing.B, values []float64, unit string) {
	slices.Sort(values)
	b.ReportMetric(values[len(values)/2], "median-"+unit)
	b.ReportMetric(values[len(values)-1], "worst-"+unit)
}

func isAudible(sample float32) bool { return math.Abs(float64(sample)) > 1e-4 }

// BenchmarkChangeToSound times a change of the default patch from an OSC
// message to the first sample that has it, at the sink's monitor. A slider and
// a painted cell also wait for the next tick.
func BenchmarkChangeToSound(b *testing.B) {
	server := servers.StartSoundServer(b)
	listener := server.Listen(servers.Speakers, 2)
	p := benchPerformer(b, server, []string{"--no-window", "--osc", "0"}).begin()
	conn := p.dialOSC()
	var delays []float64
	for trial := range 30 {
		_, _ = conn.Write(oscPacket("/particles/amplitudes", -200))
		listener.AwaitSound("silence", 20*time.Millisecond, func(sound [][]float32) bool { return measure.Peak(sound[0]) < 1e-6 })
		time.Sleep(time.Duration(trial) * time.Millisecond) // to meet every part of a tick
		from, sent := listener.Frames(), time.Now()
		_, _ = conn.Write(oscPacket("/particles/amplitudes", -30))
		for !slices.ContainsFunc(listener.Sound()[0][from:], isAudible) && time.Since(sent) < time.Second {
			time.Sleep(time.Millisecond / 2)
		}
		delays = append(delays, time.Since(sent).Seconds()*1000)
	}
	reportSpread(b, delays, "ms")
	p.interrupt()
	reportCounts(b, p)
}

// BenchmarkTickAlignment compares the moment at which the program takes a tick
// to be heard, which is when the window shows it and --osc-out sends it, with
// the moment at which its sound reaches the sink's monitor.
func BenchmarkTickAlignment(b *testing.B) {
	server, ticks := servers.StartSoundServer(b), listenUDP(b)
	listener := server.Listen(servers.Speakers, 2)
	p := benchPerformer(b, server, []string{"--no-window", "--osc-out", ticks.LocalAddr().String(), "--set", "grid.tick=203ms", "--set", "particles.length=20ms"}).begin()
	var errors []float64
	for trial, packet := 0, make([]byte, 1<<16); trial < 22; trial++ {
		if _, err := ticks.Read(packet); err != nil {
			b.Fatal(err)
		}
		shown := listener.Frames()
		listener.Next(100 * time.Millisecond)
		if reach := servers.Rate / 10; trial >= 2 {
			onset := slices.IndexFunc(listener.Sound()[0][shown-reach:], isAudible) - reach
			errors = append(errors, math.Abs(milliseconds(onset)))
		}
	}
	reportSpread(b, errors, "ms-apart")
	p.interrupt()
}

// BenchmarkRoundTrip feeds the speakers back into the input, through the
// expander's dry path, and times the echoes of one click.
func BenchmarkRoundTrip(b *testing.B) {
	server := servers.StartSoundServer(b)
	listener := server.Listen(servers.Speakers, 2)
	p := benchPerformer(b, server, []string{"--no-window", "--input", servers.Speakers + ".monitor", "--set", "expander={record=false,dry=0.9}"}).begin()
	listener.Next(6 * time.Second) // for the queue to settle
	click := server.Command("pacat", "--format=u8", "--channels=1", "--rate=48000")
	click.Stdin = bytes.NewReader(slices.Repeat([]byte{0xc0}, 24))
	startProgram(b, click)
	listener.Next(1500 * time.Millisecond)
	var trips []float64
	latest := 0
	for frame, sample := range listener.Sound()[0] {
		if sample > 0.02 && frame-latest > servers.Rate/500 {
			if latest > 0 {
				trips = append(trips, milliseconds(frame-latest))
			}
			latest = frame
		}
	}
	if len(trips) == 0 {
		b.Fatal("the click did not come back")
	}
	reportSpread(b, trips, "ms")
	p.interrupt()
	reportCounts(b, p)
}
