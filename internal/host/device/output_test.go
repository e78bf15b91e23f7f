package device

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func TestTheBufferGrowsAfterDropouts(t *testing.T) {
	t.Setenv("PULSE_SERVER", servers.StartSoundServer(t).Address())
	config := Config{Name: "absent", Rate: servers.Rate, Layout: layoutOf(t, 2), Buffer: 20 * time.Millisecond, Growth: 75 * time.Millisecond}
	if _, err := NewOutput(config); !errors.Is(err, ErrUnknown) {
		t.Errorf("an absent device gives %v", err)
	}
	config.Name = servers.Speakers
	output, err := NewOutput(config)
	if err != nil {
		t.Fatal(err)
	}
	var (
		playing sync.WaitGroup
		stall   atomic.Int64
	)
	ctx, stop := context.WithCancel(t.Context())
	playing.Go(func() { output.Play(ctx, func([][]float32) { time.Sleep(time.Duration(stall.Swap(0))) }) })
	defer playing.Wait()
	defer stop()
	for dropouts := range int64(3) {
		heard := output.Heard()
		servers.Await(t, "the sound to go on", func() bool { return output.Heard() > heard+servers.Rate/5 })
		stall.Store(int64(150 * time.Millisecond))
		servers.Await(t, "a dropout", func() bool { return output.Dropouts() > dropouts })
	}
	servers.Await(t, "a longer buffer", func() bool { return output.made.Load()-output.Heard() > framesIn(70*time.Millisecond, servers.Rate) })
}

func TestAllThatWasMadeIsPlayed(t *testing.T) {
	server := servers.StartSoundServer(t)
	t.Setenv("PULSE_SERVER", server.Address())
	listener := server.Listen(servers.Speakers, 2)
	output, err := NewOutput(Config{Name: servers.Speakers, Rate: servers.Rate, Layout: layoutOf(t, 2), Buffer: MaxBuffer})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	made := 0
	output.Play(ctx, func(block [][]float32) {
		for i := range block[0] {
			block[0][i] = 0.5
		}
		if made += len(block[0]); made >= servers.Rate/4 {
			stop()
		}
	})
	if heard := listener.AwaitSamples(0, made); len(heard) != made || output.Dropouts() > 0 {
		t.Errorf("of %d samples %d were heard, with %d dropouts", made, len(heard), output.Dropouts())
	}
}
