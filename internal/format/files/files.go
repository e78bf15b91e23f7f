// Package files is how the engine reaches files: a host gives it a [System],
// and it opens nothing by itself. The machine's own is disk.Files.
package files

import (
	"bytes"
	"embed"
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
)

// System is the files that a patch can name. Names are those of path/filepath,
// and may be absolute.
type System interface {
	Open(name string) (fs.File, error)
	Stat(name string) (fs.FileInfo, error)
	// OpenSound is Open that also takes "-" for standard input, and refuses a terminal.
	OpenSound(name string) (fs.File, error)
	// Abs returns a name that holds whatever the working directory becomes.
	Abs(name string) (string, error)
	// Real is Abs with links followed, or name itself if that fails.
	Real(name string) string
	// Digest is [ReadDigest], perhaps from a cache.
	Digest(name string) Digest
	// Home is the folder that ~ stands for.
	Home() (string, error)
	// Transcode turns a sound in a format that we do not read into WAV. The
	// sound is the regular file called name or, if name is "", content.
	Transcode(name string, content io.Reader) (Transcoding, error)
}

// Errors of System.Transcode.
var (
	ErrNoFFmpeg     = errors.New("ffmpeg is not on PATH")
	ErrNoTranscoder = errors.New("other formats cannot be read here")
)

// Transcoding is WAV that an outside program is writing.
type Transcoding interface {
	io.Reader
	// Wait returns the program's failure, once its output has ended.
	Wait() error
	// Complaint is what the program said of the input, or "".
	Complaint() string
	// Stop ends the program. It may be called while a Read waits.
	Stop()
}

// Seekable returns a file that can seek. One that cannot, as in a zip archive, is read into memory.
func Seekable(file fs.File) io.ReadSeeker {
	if seeker, ok := file.(io.ReadSeeker); ok {
		return seeker
	}
	content, _ := io.ReadAll(file) // what is missing shows as a file cut short
	return bytes.NewReader(content)
}

// Stem is a file's name without its folder and its extension.
func Stem(name string) string { return strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)) }

// None has no files.
var None = Within(embed.FS{})

// Within returns the files of fsys, and no others.
func Within(fsys fs.FS) System { return within{fsys} }

type within struct{ fsys fs.FS }

func (w within) Open(name string) (fs.File, error)      { return w.fsys.Open(slashed(name)) }
func (w within) OpenSound(name string) (fs.File, error) { return w.Open(name) }
func (w within) Stat(name string) (fs.FileInfo, error)  { return fs.Stat(w.fsys, slashed(name)) }
func (within) Abs(name string) (string, error)          { return slashed(name), nil }
func (within) Real(name string) string                  { return slashed(name) }
func (w within) Digest(name string) Digest              { return ReadDigest(w, name) }
func (within) Home() (string, error)                    { return "", errors.ErrUnsupported }

func (within) Transcode(string, io.Reader) (Transcoding, error) { return nil, ErrNoTranscoder }

func slashed(name string) string { return path.Clean(filepath.ToSlash(name)) }
