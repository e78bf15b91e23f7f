package files

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
)

// Digest recognises a file by its content. The zero Digest is that of no file.
type Digest struct {
	Bytes  int64  `json:"bytes,omitempty"`
	SHA256 string `json:"sha256,omitempty"` // in hexadecimal
}

// ReadDigest reads a whole file. It returns the zero Digest for one that is not regular or cannot be read.
func ReadDigest(fsys System, name string) Digest {
	if info, err := fsys.Stat(name); err != nil || !info.Mode().IsRegular() {
		return Digest{}
	}
	file, err := fsys.Open(name)
	if err != nil {
		return Digest{}
	}
	defer file.Close()
	hash := sha256.New()
	size, err := io.Copy(hash, file)
	if err != nil {
		return Digest{}
	}
	return Digest{size, hex.EncodeToString(hash.Sum(nil))}
}
