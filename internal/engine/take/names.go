package take

import (
	"bytes"
	"encoding/json"

	"github.com/chaosynth/chaosynth/internal/format/files"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// storedIn returns an encoder's lines, which name files by absolute path, as a take in dir stores them.
func storedIn(fsys files.System, dir string, lines []byte) []byte {
	var stored []byte
	for text := range bytes.Lines(lines) {
		var r record
		if bytes.Contains(text, []byte(`"files":`)) && json.Unmarshal(text, &r) == nil {
			diffs := []*patch.Diff{r.Load, r.Change}
			if r.Morph != nil {
				diffs = append(diffs, r.Morph.From, r.Morph.To)
			}
			for _, diff := range diffs {
				if diff != nil {
					diff.StoreIn(fsys, dir)
				}
			}
			text = []byte(line(r))
		}
		stored = append(stored, text...)
	}
	return stored
}
