package viewer

import (
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/viewer/internal/widget"
)

func TestTheTopBarStopsAndSetsTheLevel(t *testing.T) {
	p, s := newStudio(t)
	p.size = openingSize
	p.idle()
	p.click("Stop")
	p.click("Play")
	p.told("silence true", "silence false")

	parameters := p.toy.sections[0].Parameters
	key := parameters[slices.IndexFunc(parameters, func(p Parameter) bool { return p.Kind == Slider })].Key
	s.stage.MasterKey = key
	p.idle()
	p.drag(widget.LeftButton, p.at("Record", 150, 8))
	if len(p.toy.calls) != 2 || !strings.Contains(p.toy.calls[0], key) {
		t.Errorf("the instrument was told %q, want a number for %s and the end of the gesture", p.toy.calls, key)
	}
}
