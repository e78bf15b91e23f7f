package device

import (
	"context"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// playLevels holds each channel at a level until the test ends.
func playLevels(t *testing.T, config Config, levels ...float32) *Output {
	t.Helper()
	config.Layout, config.Buffer = layoutOf(t, len(levels)), 200*time.Millisecond
	output, err := NewOutput(config)
	if err != nil {
		t.Fatal(err)
	}
	var playing sync.WaitGroup
	playing.Go(func() {
		output.Play(t.Context(), func(block [][]float32) {
			for channel, samples := range block {
				for i := range samples {
					samples[i] = levels[channel]
				}
			}
		})
	})
	t.Cleanup(playing.Wait)
	return output
}

func awaitLevels(listener *servers.Listener, want ...float64) {
	listener.AwaitSound(fmt.Sprint("the levels ", want), 10*time.Millisecond, func(sound [][]float32) bool {
		for channel, samples := range sound {
			if math.Abs(float64(samples[0])-want[channel]) > 1e-3 {
				return false
			}
		}
		return true
	})
}

func startServer(t *testing.T) *servers.SoundServer {
	server := servers.StartSoundServer(t)
	t.Setenv("PULSE_SERVER", server.Address())
	return server
}

func TestTheSoundFollowsTheDefaultToOtherChannels(t *testing.T) {
	server := startServer(t)
	unplug := server.AddSink("quad", 4)
	server.SetDefault("quad")
	quad, stereo := server.Listen("quad", 4), server.Listen(servers.Speakers, 2)
	output := playLevels(t, Config{Rate: servers.Rate}, 0.1, 0, 0.2, 0.4)
	awaitLevels(quad, 0.1, 0, 0.2, 0.4)
	server.SetDefault(servers.Speakers)
	awaitLevels(stereo, 0.3, 0.4)
	awaitLevels(quad, 0, 0, 0, 0)
	server.SetDefault("quad")
	awaitLevels(quad, 0.1, 0, 0.2, 0.4)
	awaitLevels(stereo, 0, 0)
	unplug()
	awaitLevels(stereo, 0.3, 0.4)
	if problem := output.Problem(); problem != "" {
		t.Errorf("the problem is %q", problem)
	}
}

func TestStereoTakesTheFirstChannelsOfAnOddDevice(t *testing.T) {
	server := startServer(t)
	for want, positions := range map[[2]float32][]string{
		{0.25, 0.5}:    {"aux0", "aux1", "aux2", "aux3"},
		{0.375, 0.375}: {"aux0"},
	} {
		name := fmt.Sprint("odd", len(positions))
		server.AddMappedSink(name, positions...)
		playLevels(t, Config{Name: name, Rate: servers.Rate}, 0.25, 0.5)
		if len(positions) == 4 {
			awaitLevels(server.Listen(name, 4), 0.25, 0.5, 0, 0)
		}
		microphone, err := FindMicrophone(name+".monitor", servers.Rate, 4*time.Millisecond)
		if err != nil {
			t.Fatal(err)
		}
		var (
			heard     atomic.Bool
			listening sync.WaitGroup
		)
		ctx, stop := context.WithCancel(t.Context())
		listening.Go(func() {
			microphone.Listen(ctx, func(samples []float32) {
				if len(samples) > 0 && samples[0] == want[0] && samples[microphone.Channels-1] == want[1] {
					heard.Store(true)
				}
			})
		})
		servers.Await(t, fmt.Sprint("an input of ", want), heard.Load)
		stop()
		listening.Wait()
	}
}

func TestASilentOutputSaysWhy(t *testing.T) {
	server := startServer(t)
	refused := playLevels(t, Config{Rate: 1_000_000}, 0, 0)
	servers.Await(t, "the refusal", func() bool { return strings.Contains(refused.Problem(), "refuses 2 channels at 1000000 Hz") })
	server.Stop()
	named := playLevels(t, Config{Name: servers.Speakers, Rate: servers.Rate}, 0, 0)
	servers.Await(t, "the missing server", func() bool { return strings.Contains(named.Problem(), ErrNoServer.Error()) })
}
