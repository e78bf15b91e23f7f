package viewer

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/chaosynth/chaosynth/internal/app/viewmodel"
)

// toyBrowser is a toy with one patch of its own, and the folders /music and /music/birds.
type toyBrowser struct{ *toy }

var toyFolders = map[string][]viewmodel.File{
	"/music": {
		{Name: "birds", Path: "/music/birds", Kind: viewmodel.FolderFile},
		{Name: ".hidden.wav", Path: "/music/.hidden.wav", Kind: viewmodel.SoundFile},
		{Name: "bell.wav", Path: "/music/bell.wav", Kind: viewmodel.SoundFile},
	},
	"/music/birds": {{Name: "robin.ogg", Path: "/music/birds/robin.ogg", Kind: viewmodel.SoundFile}},
}

func (toyBrowser) Entries() []viewmodel.Entry {
	return []viewmodel.Entry{
		{Name: "evening", Description: "Slow bells.", Category: viewmodel.OwnCategory, Path: "/evening.toml"},
		{Name: "rain.wav", Category: viewmodel.RecentCategory, Path: "/rain.wav"},
		{Name: "glass", Category: "Particles"}, {Name: "tide", Category: "Water"},
	}
}

func (toyBrowser) Places() []viewmodel.File { return []viewmodel.File{{Name: "Music", Path: "/music"}} }

func (toyBrowser) Locate(folder, typed string) (viewmodel.File, bool) {
	path := filepath.Join(either(filepath.IsAbs(typed), "", folder), typed)
	for _, file := range toyFolders[filepath.Dir(path)] {
		if file.Path == path {
			return file, true
		}
	}
	return viewmodel.File{Path: path, Kind: viewmodel.FolderFile}, toyFolders[path] != nil
}

func (toyBrowser) List(folder string) ([]viewmodel.File, error) {
	return toyFolders[folder], either(toyFolders[folder] == nil, fs.ErrNotExist, nil)
}

func (b toyBrowser) Open(path string) error     { return b.note("chose " + path) }
func (toyBrowser) TakesFile(string) bool        { return false }
func (toyBrowser) UseFile(string, string) error { return nil }
func (toyBrowser) EmptySlot(int)                {}

func newBrowsingPlayer(t *testing.T) *player {
	p := newPlayer(t)
	p.window = newWindow(toyBrowser{p.toy})
	p.idle()
	return p
}

func TestTheBrowserNarrowsByCategoryAndByWords(t *testing.T) {
	p := newBrowsingPlayer(t)
	p.strike("p")
	p.sees("evening", true)
	p.sees("rain.wav", false)
	p.click("Recent")
	p.sees("evening", false)
	p.click("rain.wav")
	p.told("chose /rain.wav", "end")
	p.click("Water")
	p.sees("glass", false)
	p.strike("Right")
	p.told("preset tide", "end")
	p.click("All")
	p.enter("/BELLS")
	p.sees("tide", true) // in the heading
	p.sees("glass", false)
	p.told("chose /evening.toml", "end")
}

func TestTheChooserTakesClicksNamesAndPaths(t *testing.T) {
	p := newBrowsingPlayer(t)
	p.strike("Ctrl+O")
	p.sees(".hidden", false)
	for _, name := range []string{"birds", "birds", "robin", "robin"} {
		p.told()
		p.click(name)
	}
	p.told("chose /music/birds/robin.ogg", "end")
	for typed, want := range map[string]string{"ELL": "/music/bell.wav", "birds/r": "/music/birds/robin.ogg", `"/music/.hidden.wav"`: "/music/.hidden.wav"} {
		p.strike("Ctrl+O")
		p.enter(typed)
		p.told("chose "+want, "end")
	}
	p.strike("Ctrl+O")
	p.enter("owl")
	p.sees("there is no /music/owl", true)
	p.strike("Ctrl+X")
	p.strike("Down", "Down", "Enter")
	p.told("chose /music/bell.wav", "end")
}

func TestTextIsCopiedFromOneFieldToAnother(t *testing.T) {
	p := newPlayer(t)
	p.strike("/", "é", "t", "Ctrl+X", "Escape")
	p.strike("Ctrl+S", "Ctrl+V", "Ctrl+V", "Enter")
	p.told("save étét false")
}
