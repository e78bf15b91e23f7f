package engine

import (
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/reverb"
)

func init() { makers[patch.Reverb] = reverb.New }
