// Package textfile reads text as editors save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// ErrNotText reports data that no text encoding explains.
var ErrNotText = errors.New("it is not a text file")

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with line feeds. It takes UTF-8, UTF-16 and
// UTF-32 by their byte-order marks, UTF-16 without one, and Windows-1252.
func Decode(data []byte) (string, error) {
	decoded, err := detect(data).NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", ErrNotText
	}
	text := strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a")
	return lineEnds.Replace(text), nil
}

func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return encoding.Nop
	}
	return charmap.Windows1252
}

// Read returns the decoded text of a file of at most limit bytes.
func Read(fsys files.System, path string, limit int64) (string, error) {
	data, err := ReadBytes(fsys, path, limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// maxStreamBytes limits a pipe or a device, which has no size to check beforehand and may never end.
const maxStreamBytes = 64 << 20

// ReadBytes returns a whole file, and refuses one of more than limit bytes
// without reading the rest.
func ReadBytes(fsys files.System, path string, limit int64) ([]byte, error) {
	file, err := fsys.Open(path)
	if err != nil {
		return nil, Plain(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, Plain(err)
	}
	if !info.Mode().IsRegular() {
		limit = min(limit, maxStreamBytes)
	}
	var data []byte
	if info.Size() <= limit {
		if data, err = io.ReadAll(io.LimitReader(file, limit+1)); err != nil {
			return nil, Plain(err)
		}
	}
	if max(info.Size(), int64(len(data))) > limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", path, limit>>20)
	}
	return data, nil
}

// Plain drops the name of the system call from an error about a file.
func Plain(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", failed.Path, failed.Err)
	}
	return err
}
