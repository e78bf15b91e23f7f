package engine

import (
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/scene"
)

func init() { makers[patch.Scene] = scene.New }
