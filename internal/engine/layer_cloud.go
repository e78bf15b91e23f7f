package engine

import (
	"github.com/chaosynth/chaosynth/internal/cloud"
	"github.com/chaosynth/chaosynth/internal/patch"
)

func init() { makers[patch.Cloud] = cloud.New }
