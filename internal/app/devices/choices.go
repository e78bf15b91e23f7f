package devices

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/chaosynth/chaosynth/internal/format/outfile"
	"github.com/chaosynth/chaosynth/internal/format/textfile"
	"github.com/chaosynth/chaosynth/internal/host/device"
	"github.com/chaosynth/chaosynth/internal/host/disk"
)

const (
	fileName = "devices.json"
	// version is that of the file that this program writes, and the newest that it reads.
	version      = 1
	maxFileBytes = 1 << 16
)

var errNewer = errors.New("it is from a newer Chaosynth")

// Choices names devices as the flags of play do. The zero value is the default
// output, no input, no MIDI port and a buffer that suits itself.
type Choices struct {
	Output       string `json:"output,omitempty"`
	Input        string `json:"input,omitempty"`
	MIDI         string `json:"midi,omitempty"`
	Milliseconds int    `json:"buffer_ms,omitempty"`
}

// Buffer is that of the output, or 0.
func (c Choices) Buffer() time.Duration { return time.Duration(c.Milliseconds) * time.Millisecond }

type file struct {
	Version int `json:"version"`
	Choices
}

// Recall returns the choices that a folder keeps. With an error, or no file, they are the zero value.
func Recall(folder string) (Choices, error) {
	path := filepath.Join(folder, fileName)
	if _, err := os.Stat(path); folder == "" || errors.Is(err, fs.ErrNotExist) {
		return Choices{}, nil
	}
	text, err := textfile.ReadBytes(disk.Files, path, maxFileBytes)
	if err != nil {
		return Choices{}, err
	}
	var read file
	switch err = json.Unmarshal(text, &read); {
	case read.Version > version:
		return Choices{}, fmt.Errorf("%s: %w", path, errNewer)
	case err != nil || read.Version < 1 || !isBuffer(read.Milliseconds):
		return Choices{}, fmt.Errorf("%s is damaged", path)
	}
	return read.Choices, nil
}

func isBuffer(milliseconds int) bool {
	ms := int64(milliseconds)
	return ms == 0 || ms >= device.MinBuffer.Milliseconds() && ms <= device.MaxBuffer.Milliseconds()
}

// remember changes one choice and leaves the others, which another window may have made.
func remember(folder string, change func(*Choices)) error {
	if folder == "" {
		return errors.New("this user has no folder for settings")
	}
	choices, err := Recall(folder)
	if errors.Is(err, errNewer) {
		return err
	}
	change(&choices)
	text, err := json.MarshalIndent(file{version, choices}, "", "\t")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return textfile.Plain(err)
	}
	return outfile.Replace(filepath.Join(folder, fileName), append(text, '\n'))
}
