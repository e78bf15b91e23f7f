package engine

import (
	"github.com/chaosynth/chaosynth/internal/layer"
	"github.com/chaosynth/chaosynth/internal/layer/cloud"
	"github.com/chaosynth/chaosynth/internal/layer/expander"
	"github.com/chaosynth/chaosynth/internal/layer/particles"
	"github.com/chaosynth/chaosynth/internal/layer/reverb"
	"github.com/chaosynth/chaosynth/internal/layer/scene"
	"github.com/chaosynth/chaosynth/internal/layer/stretch"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// makers has the constructor of each layer and effect.
var makers = map[*patch.Table]func(layer.Setup) (layer.Layer, error){
	patch.Particles: particles.New,
	patch.Stretch:   stretch.New,
	patch.Cloud:     cloud.New,
	patch.Expander:  expander.New,
	patch.Scene:     scene.New,
	patch.Reverb:    reverb.New,
}

// conduct returns p with what its scripts set outside the scene, which is why
// that layer is made before the rest. Unless one is running, it returns its voice too.
func (e *Engine) conduct(p *patch.Patch, running layer.Layer) (conducted *patch.Patch, fresh *voice, err error) {
	if !p.Has(patch.Scene) {
		return p, nil, nil
	}
	if running == nil {
		if fresh, err = e.newVoice(patch.Scene, p); err != nil {
			return nil, nil, err
		}
		running = fresh.layer
	}
	conducted, err = running.(*scene.Layer).Automate(p)
	switch {
	case fresh == nil:
	case err != nil:
		fresh.Close()
		return nil, nil, err
	default:
		fresh.patch = conducted
	}
	return conducted, fresh, err
}
