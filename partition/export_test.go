package partition

import "github.com/chaosynth/chaosynth/chaos"

// StartAllWorkers is New without the thrift that keeps a small grid on one goroutine.
func StartAllWorkers(g *chaos.Grid, c Config) *Stepper { return start(g, c, c.Workers) }
