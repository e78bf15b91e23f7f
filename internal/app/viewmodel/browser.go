package viewmodel

// A Browser is an instrument that knows the player's files. The window gives it
// categories in its browser, and a file chooser. Paths are absolute, and go to the instrument's Open.
type Browser interface {
	// Entries lists the player's patches, what is recent, and the presets, one category after another.
	Entries() []Entry
	// Places lists the folders worth a button in the chooser. It opens on the first.
	Places() []File
	// Locate returns the path that typed text leads to from a folder, and whether a file or folder is there.
	Locate(folder, typed string) (file File, exists bool)
	// List returns a folder's folders, and then the files that Open may take, each by name.
	List(folder string) ([]File, error)
	// TakesFile reports whether a parameter's value can be a file, and UseFile makes it one.
	TakesFile(key string) bool
	UseFile(key, path string) error
	// EmptySlot forgets what is stored on a number key, an index into Stage.Slots.
	EmptySlot(slot int)
}

// The categories of what is not a preset. A preset's is the name of its layer.
const (
	OwnCategory    = "Mine"
	RecentCategory = "Recent"
)

// An Entry is one line of the browser.
type Entry struct {
	Name, Description, Category string
	Path                        string // "" for a preset
}

// A File is one line of the chooser.
type File struct {
	Name, Path string
	Kind       FileKind
}

// FileKind says what opening a file does.
type FileKind string

// The kinds, as the chooser calls them.
const (
	FolderFile  FileKind = "folder"
	PatchFile   FileKind = "patch"
	SoundFile   FileKind = "sound"
	PictureFile FileKind = "picture"
	TuningFile  FileKind = "tuning"
)
