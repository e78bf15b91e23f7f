package engine

import (
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/stretch"
)

func init() { makers[patch.Stretch] = stretch.New }
