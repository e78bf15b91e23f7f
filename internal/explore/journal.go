package explore

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

const (
	// journalVersion rises whenever a candidate's number comes to mean other
	// settings or another verdict, as well as with the layout.
	journalVersion = 1
	journalFolder  = "search"
	journalSuffix  = ".jsonl"
)

// A journal is a file of JSON lines: a header, then one trial a line in the
// shard's order. It only grows, so a killed run leaves at worst a torn last line.
type journal struct{ file *os.File }

// header has all that a merge needs.
type header struct {
	Version int     `json:"version"`
	ID      string  `json:"id"`
	Shard   Shard   `json:"shard"`
	Search  *Search `json:"search"`
	Patch   string  `json:"patch"` // TOML, with paths relative to the search's folder
}

// id tells searches apart by what they screen.
func (s *Search) id() string {
	if s.storedID != "" {
		return s.storedID
	}
	sum := sha256.Sum256(fmt.Append(nil, s.call(), s.Alternatives))
	return fmt.Sprintf("%x", sum[:5])
}

// call is what the user asked for. The profile is rounded, since processors differ in its last bits.
func (s *Search) call() string {
	like := cmp.Or(s.Like, &Profile{})
	return fmt.Sprintf("%d %q %q %d %.3f %.3f", journalVersion, s.Base.Resolved(), s.Varied, s.Tries, like.Spectrum, like.Motion)
}

// adoptStored makes s the search of a journal in dir that was begun by the same
// call, if there is one. An earlier release gave it another id, and knew fewer layers and measures.
func (s *Search) adoptStored(dir string) {
	paths, _ := fs.Glob(os.DirFS(dir), journalFolder+"/*"+journalSuffix) // the pattern is well formed
	for _, path := range paths {
		stored, err := readJournal(filepath.Join(dir, path))
		if err != nil || stored.Search == nil {
			continue
		}
		if stored.Search.Base, err = patch.Parse(disk.Files, stored.Patch, path, dir); err == nil && stored.Search.call() == s.call() &&
			(stored.Search.Alternatives == nil || s.Alternatives != nil) {
			s.storedID, s.Alternatives, s.Like = stored.ID, stored.Search.Alternatives, stored.Search.Like
			return
		}
	}
}

func (s *Search) journalPath(dir, part string) string {
	return filepath.Join(dir, journalFolder, s.id()+"-"+part+journalSuffix)
}

// openJournal starts or continues a journal, and returns the trials that it has.
func (s *Search) openJournal(path, dir string, shard Shard) (*journal, []trial, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, nil, err
	}
	past, err := readJournal(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	if past.length > 0 && (past.ID != s.id() || past.Shard != shard) {
		return nil, nil, fmt.Errorf("%s belongs to another search or shard; move it away", path)
	}
	// Lines go where they belong and not to the end, so two runs of one shard write the same file.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, nil, err
	}
	if _, err = file.Seek(past.length, io.SeekStart); err == nil && past.length == 0 {
		err = json.NewEncoder(file).Encode(header{journalVersion, s.id(), shard, s, s.Base.TOML(dir)})
	}
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return &journal{file}, past.trials, nil
}

func (j *journal) add(trials []trial) error {
	var lines bytes.Buffer
	for _, t := range trials {
		if err := json.NewEncoder(&lines).Encode(t); err != nil {
			return err
		}
	}
	_, err := lines.WriteTo(j.file)
	return err
}

func (j *journal) close() error { return j.file.Close() }

// removeJournal tidies up after a finished search. What it cannot remove does no harm.
func removeJournal(path string) {
	_ = os.Remove(path)
	_ = os.Remove(filepath.Dir(path)) // only if it is empty
}

// record is the whole lines of a journal.
type record struct {
	header
	trials []trial
	length int64 // bytes; 0 if even the header is torn
}

func readJournal(path string) (record, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return record{}, err
	}
	data = data[:bytes.LastIndexByte(data, '\n')+1]
	r := record{length: int64(len(data))}
	number := 0
	for line := range bytes.Lines(data) {
		if number++; number == 1 {
			err = r.readHeader(line)
		} else {
			err = r.readTrial(line)
		}
		if errors.Is(err, errDamaged) {
			return record{}, fmt.Errorf("%s:%d: %w; delete the file and run its shard again", path, number, err)
		}
		if err != nil {
			return record{}, fmt.Errorf("%s: %w", path, err)
		}
	}
	return r, nil
}

var errDamaged = errors.New("the journal is damaged")

func (r *record) readHeader(line []byte) error {
	// A field of the wrong type does not stop the version from being read.
	err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &r.header)
	if r.Version != 0 && r.Version != journalVersion {
		return fmt.Errorf("the journal has version %d, and this program reads %d; use one version of Chaosynth for the whole search", r.Version, journalVersion)
	}
	inRange := func(n, most int) bool { return n >= 1 && n <= most }
	if err != nil || r.Version == 0 || r.Search == nil || !inRange(r.Search.Tries, MaxTries) || !inRange(r.Search.Count, MaxCount) ||
		!inRange(r.Shard.Of, MaxShards) || !inRange(r.Shard.Index, r.Shard.Of) {
		return errDamaged
	}
	return nil
}

func (r *record) readTrial(line []byte) error {
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	var t trial
	err := json.Unmarshal(line, &t)
	isKnown := slices.Contains([]Verdict{Lively, Froze, Looped, Unison, Invalid}, t.Verdict)
	if err != nil || !isKnown || t.Number != r.Shard.candidate(len(r.trials)) || t.Number >= r.Search.Tries {
		return errDamaged
	}
	r.trials = append(r.trials, t)
	return nil
}
