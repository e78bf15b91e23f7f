package midi

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheTempoOfAJitteryClockSettlesAndHolds(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	var meter TempoMeter
	now := 0.0
	for _, leg := range []struct{ pause, bpm float64 }{{0, 120}, {0, 121}, {0, 87.5}, {3, 174}, {0, 40}} {
		now += leg.pause
		var heard []float64
		for range 200 * PulsesPerBeat {
			now += 60 / leg.bpm / PulsesPerBeat
			if bpm, ok := meter.Pulse(now + 0.002*dice.Float64()); ok {
				heard = append(heard, bpm)
			}
		}
		if settled := heard[4:]; len(heard) < 199 || slices.Min(settled) != leg.bpm || slices.Max(settled) != leg.bpm {
			t.Errorf("%v bpm was heard as %v", leg.bpm, slices.Compact(heard))
		}
	}
}

func TestABacklogOfPulsesIsNoTempo(t *testing.T) {
	var meter TempoMeter
	for range 10 * PulsesPerBeat {
		if bpm, ok := meter.Pulse(5); ok {
			t.Fatalf("heard %v bpm", bpm)
		}
	}
}
