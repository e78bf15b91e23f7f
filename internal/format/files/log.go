package files

import (
	"io/fs"
	"maps"
	"slices"
	"sync"
)

// Log is a System that notes every file that is opened through it. A job that
// reads through one knows its inputs, whoever named them. Any goroutine may use it.
type Log struct {
	System
	mu     sync.Mutex
	opened map[string]bool
}

// NewLog returns a log of what is read from fsys. If that is a Log, the new one
// begins as its copy, and adds nothing to it.
func NewLog(fsys System) *Log {
	log := &Log{System: fsys, opened: map[string]bool{}}
	if earlier, ok := fsys.(*Log); ok {
		log.System = earlier.System
		for _, name := range Opened(earlier) {
			log.opened[name] = true
		}
	}
	return log
}

// Open implements System.
func (l *Log) Open(name string) (fs.File, error) { return l.note(name, l.System.Open) }

// OpenSound implements System.
func (l *Log) OpenSound(name string) (fs.File, error) { return l.note(name, l.System.OpenSound) }

func (l *Log) note(name string, open func(string) (fs.File, error)) (fs.File, error) {
	file, err := open(name)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return file, nil
	}
	if absolute, err := l.Abs(name); err == nil && name != "-" {
		name = absolute
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.opened[name] = true
	return file, nil
}

// Opened lists the files that were opened through fsys, if that is a Log. Standard input is "-".
func Opened(fsys System) []string {
	log, ok := fsys.(*Log)
	if !ok {
		return nil
	}
	log.mu.Lock()
	defer log.mu.Unlock()
	return slices.Sorted(maps.Keys(log.opened))
}
