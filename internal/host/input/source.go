package input

import (
	"context"
	"fmt"
	"time"

	"github.com/chaosynth/chaosynth/internal/host/device"
)

const (
	retryInterval   = 250 * time.Millisecond
	sourceMargin    = 2 * time.Millisecond
	longestFragment = 4 * time.Millisecond
)

// OpenSource starts to listen to a sound server's source, in stereo unless it
// has one channel. If it goes away, the input is silent until it is back.
func OpenSource(ctx context.Context, name string, config Config) (*Input, error) {
	microphone, err := device.FindMicrophone(name, config.Rate, min(config.Buffer/8, longestFragment))
	if err != nil {
		return nil, err
	}
	in := newInput(ctx, config, config.Rate, microphone.Channels, sourceMargin)
	in.feeding.Go(func() {
		for in.alive.Err() == nil {
			heard := false
			microphone.Listen(in.alive, func(samples []float32) {
				if !heard {
					heard = true
					in.setProblem("")
				}
				in.queue.Write(samples) // full only while the engine stands still
			})
			if in.alive.Err() == nil {
				in.setProblem(fmt.Sprintf("The input %s has gone away, and is silent until it is back.", name))
			}
			select {
			case <-in.alive.Done():
			case <-time.After(retryInterval):
			}
		}
	})
	return in, nil
}
