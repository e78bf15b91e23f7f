package files

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ExpandHome replaces a leading ~ with the home folder, as a shell does for some words and not for others.
func ExpandHome(fsys System, name string) string {
	if name != "~" && !strings.HasPrefix(filepath.ToSlash(name), "~/") {
		return name
	}
	home, err := fsys.Home()
	if err != nil {
		return name
	}
	return strings.TrimSuffix(home, string(filepath.Separator)) + name[1:]
}

// IsAbs reports whether a stored name is absolute on any system, or begins at the home folder.
func IsAbs(name string) bool {
	return filepath.IsAbs(name) || strings.HasPrefix(name, "/") || strings.HasPrefix(name, "~/") || len(name) > 2 && name[1] == ':'
}

// Portable returns a name from any system with this one's separators.
func Portable(name string) string { return filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")) }

// Places lists where a name that is stored in dir may lead, the likeliest first.
func Places(fsys System, dir, name string) []string {
	var places []string
	// macOS stores an accent apart from its letter, and other systems as typed.
	for _, form := range slices.Compact([]string{name, norm.NFC.String(name), norm.NFD.String(name)}) {
		switch expanded := ExpandHome(fsys, form); {
		case expanded != form, IsAbs(form) && form[0] != '~':
			places = append(places, expanded)
		case strings.HasPrefix(form, ".."): // which may count from a linked folder's target
			places = append(places, filepath.Join(dir, form), filepath.Join(dir, Portable(form)), filepath.Join(fsys.Real(dir), Portable(form)))
		default:
			places = append(places, filepath.Join(dir, form), filepath.Join(dir, Portable(form)))
		}
	}
	return slices.Compact(places)
}

// Inside reports whether path is dir or lies below it. Both are absolute.
func Inside(dir, path string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

// CommonFolder returns the deepest folder that holds both, or "" if they are on two drives.
func CommonFolder(dir, path string) string {
	for !Inside(dir, path) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
	return dir
}

// StoredName returns the name, with slashes, by which a file in dir refers to
// the absolute path. It is relative, so that the two can move together. But
// where the way leads into the home folder it begins with ~, and where it leads
// through the disk's root it is absolute. For the dir "" it is never relative.
func StoredName(fsys System, dir, path string) string {
	relative, common := "", ""
	if absolute, err := fsys.Abs(dir); err == nil && dir != "" {
		from, to := absolute, path
		relative, _ = filepath.Rel(from, to) // it fails between drives, which have no common folder
		if !filepath.IsLocal(relative) && fsys.Real(filepath.Join(fsys.Real(from), relative)) != fsys.Real(to) {
			from, to = fsys.Real(from), fsys.Real(to) // a link is on the way
			relative, _ = filepath.Rel(from, to)
		}
		common = CommonFolder(from, to)
	}
	if home, err := fsys.Home(); err == nil && !isRoot(home) && !Inside(home, common) && !Inside(fsys.Real(home), common) {
		for _, pair := range [][2]string{{home, path}, {fsys.Real(home), fsys.Real(path)}} {
			if below, err := filepath.Rel(pair[0], pair[1]); err == nil && filepath.IsLocal(below) {
				return "~/" + filepath.ToSlash(below)
			}
		}
	}
	if common == "" || isRoot(common) && !filepath.IsLocal(relative) {
		return filepath.ToSlash(path)
	}
	return filepath.ToSlash(relative)
}

func isRoot(dir string) bool { return filepath.IsAbs(dir) && filepath.Dir(dir) == dir }
