package editor

import "github.com/chaosynth/chaosynth/internal/patch"

// Document is a patch and where it came from.
type Document struct {
	Patch    *patch.Patch
	Stored   *patch.Patch // as it was loaded or saved
	Name     string
	Path     string          // of its TOML file, if it has one
	Settings []patch.Setting // that go on top of that file
}

// Inheriting returns d with any save that the present document has had since d was put aside.
func (d Document) Inheriting(present Document) Document {
	if d.Name == present.Name && d.Path == present.Path {
		d.Stored = present.Stored
	}
	return d
}

// IsUnsaved reports whether the document has changes that its file or preset lacks.
func (d Document) IsUnsaved() bool { return d.Patch != d.Stored }

// State is what the player has set. It never changes once it is published.
type State struct {
	Document
	Revision         int64 // changes whenever the patch does
	CanUndo, CanRedo bool
	Painted          bool // the player has changed cells since the patch began
	Muted, Solo      Marks
	// LayerStarts has the frame at which each layer was last made, less the paused frames before it.
	LayerStarts map[*patch.Table]int64
}
