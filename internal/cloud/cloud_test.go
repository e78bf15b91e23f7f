package cloud_test

import (
	"testing"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
)

func TestConforms(t *testing.T) {
	for _, text := range []string{
		"[cloud]",
		"cloud = { density = 5000, length = '20ms', trigger = 'regions', pan = 'grid', speed = { min = 0.5, max = 2, grid = 'each' } }",
		"cloud = { trigger = 'firing', cells = 20, filter = 'lowpass', length = '-30ms', envelope = ['decay', [[0, 0], [1, 1], [4, 0]]] }",
	} {
		t.Run(text, func(t *testing.T) { enginetest.Conform(t, enginetest.Parse(t, text), 0.25, nil) })
	}
}
