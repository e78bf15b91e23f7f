package engine

import (
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/particles"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// makers has the constructor of each layer and effect. Each layer_*.go file
// beside this one adds its own.
var makers = map[*patch.Table]func(layer.Setup) (layer.Layer, error){
	patch.Particles: particles.New,
}
