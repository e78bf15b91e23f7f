package engine

import (
	"github.com/chaosynth/chaosynth/internal/reverb"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func init() { makers[patch.Reverb] = reverb.New }
