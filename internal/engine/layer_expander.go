package engine

import (
	"github.com/chaosynth/chaosynth/internal/expander"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func init() { makers[patch.Expander] = expander.New }
