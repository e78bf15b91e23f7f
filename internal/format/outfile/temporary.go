package outfile

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"
)

// foreignAge is how long another machine's temporary file is left alone, since its lock may not show here.
const foreignAge = time.Hour

var (
	temporaryName = regexp.MustCompile(`^\.chaosynth-[0-9a-f]{16}\.part$`)
	// localPrefix begins the names of this machine's temporary files.
	localPrefix = sync.OnceValue(func() string {
		host, _ := os.Hostname() // machines without a name share a prefix
		return fmt.Sprintf(".chaosynth-%08x", crc32.ChecksumIEEE([]byte(host)))
	})
	clearedFolders sync.Map
)

// createTemporary makes a hidden file, which is locked while it is open. dir is "" or ends in a separator.
func createTemporary(dir string) (*os.File, error) {
	if _, cleared := clearedFolders.LoadOrStore(dir, true); !cleared {
		removeStale(dir)
	}
	for {
		file, err := createNew(fmt.Sprintf("%s%s%08x.part", dir, localPrefix(), rand.Uint32()))
		if os.IsExist(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		lock(file)
		if _, err := os.Lstat(file.Name()); !os.IsNotExist(err) {
			return file, nil
		}
		file.Close() // another job took it for stale before it was locked
	}
}

// removeStale removes the temporary files that killed jobs have left.
func removeStale(dir string) {
	entries, _ := os.ReadDir(dir + ".") // a folder that cannot be listed may still be written
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !temporaryName.MatchString(entry.Name()) {
			continue
		}
		info, err := entry.Info()
		if err == nil && (strings.HasPrefix(entry.Name(), localPrefix()) || time.Since(info.ModTime()) > foreignAge) {
			removeUnlocked(dir + entry.Name())
		}
	}
}

// Tests replace these.
var (
	rename      = os.Rename
	renameWaits = []time.Duration{10 * time.Millisecond, 50 * time.Millisecond, 250 * time.Millisecond, 700 * time.Millisecond, time.Second}
)

// putInPlace renames a whole file. On Windows that fails while a virus scanner
// or a player has the target open, so it tries again, and then takes a free name.
func putInPlace(temporary, target string) (keptAs string, err error) {
	err = rename(temporary, target)
	for _, wait := range renameWaits {
		if err == nil || os.IsNotExist(err) {
			return "", err
		}
		time.Sleep(wait)
		err = rename(temporary, target)
	}
	if err == nil {
		return "", nil
	}
	dir, name := filepath.Split(target)
	extension := filepath.Ext(name)
	other, failed := CreateFresh(dir, strings.TrimSuffix(name, extension), extension)
	if failed != nil {
		return "", err
	}
	other.Close()
	if rename(temporary, other.Name()) != nil {
		os.Remove(other.Name())
		return "", err
	}
	return other.Name(), err
}
