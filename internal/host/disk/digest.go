package disk

import (
	"os"
	"strings"
	"sync"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

type knownDigest struct {
	of     os.FileInfo
	digest files.Digest
}

// digests has a knownDigest for each name, so that a long recording is read once for any number of saves.
var digests sync.Map

func (s system) Digest(name string) files.Digest {
	info, err := os.Stat(name)
	if err != nil || name == "/dev/stdin" || strings.HasPrefix(name, "/dev/fd/") { // these are other files in the next process
		return files.Digest{}
	}
	if stored, ok := digests.Load(name); ok {
		known := stored.(knownDigest)
		if os.SameFile(known.of, info) && known.of.ModTime().Equal(info.ModTime()) && known.digest.Bytes == info.Size() {
			return known.digest
		}
	}
	digest := files.ReadDigest(s, name)
	digests.Store(name, knownDigest{info, digest})
	return digest
}
