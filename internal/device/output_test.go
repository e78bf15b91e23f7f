package device

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chaosynth/chaosynth/internal/rig"
)

func TestTheBufferGrowsAfterDropouts(t *testing.T) {
	t.Setenv("PULSE_SERVER", rig.StartSoundServer(t).Address())
	config := Config{Name: "absent", Rate: rig.Rate, Layout: layoutOf(t, 2), Buffer: 20 * time.Millisecond, Growth: 75 * time.Millisecond}
	if _, err := NewOutput(config); !errors.Is(err, ErrUnknown) {
		t.Errorf("an absent device gives %v", err)
	}
	config.Name = rig.Speakers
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
		rig.Await(t, "the sound to go on", func() bool { return output.Heard() > heard+rig.Rate/5 })
		stall.Store(int64(150 * time.Millisecond))
		rig.Await(t, "a dropout", func() bool { return output.Dropouts() > dropouts })
	}
	rig.Await(t, "a longer buffer", func() bool { return output.made.Load()-output.Heard() > framesIn(70*time.Millisecond, rig.Rate) })
}
