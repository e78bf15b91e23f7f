package soundfile

import (
	"errors"
	"fmt"
	"io"
)

// The longest patch and take that a sound file carries.
const (
	MaxPatchBytes    = 8 << 20
	MaxTakeBytes     = 1 << 30
	maxFLACTakeBytes = 1<<24 - 1 - recordOverhead
)

// Errors of CarriedPatch and CarriedTake.
var (
	ErrNotSound = errors.New("not a WAV or FLAC file")
	ErrNoPatch  = errors.New("the file carries no patch")
)

const (
	// recordOwner is the type of our LIST chunks in WAV, and the ID of our
	// APPLICATION blocks in FLAC. Readers pass over a LIST without a warning.
	recordOwner   = "ChaO"
	recordVersion = 1
	// recordOverhead counts owner, ID, size, version and pad.
	recordOverhead = 17

	flacApplication = 2    // metadata block type
	flacLastBlock   = 0x80 // flag beside the type
)

// recordKind is one of the things that a file carries, each in a chunk or block of its own.
type recordKind struct {
	id, name string
	maxBytes int64
}

var (
	patchRecord = recordKind{"ptch", "patch", MaxPatchBytes}
	takeRecord  = recordKind{"take", "take", MaxTakeBytes}
)

// body returns that of the LIST chunk or APPLICATION block.
func (k recordKind) body(text string) []byte {
	return appendChunk([]byte(recordOwner), k.id, append(le.AppendUint32(nil, recordVersion), text...))
}

func (k recordKind) chunk(text string) []byte {
	if text == "" {
		return nil
	}
	return appendChunk(nil, "LIST", k.body(text))
}

// CarriedPatch returns the patch in a WAV or FLAC file, read from its start.
func CarriedPatch(r io.ReadSeeker) (patch string, err error) {
	found := false
	err = walkRecords(r, patchRecord, func(text string) bool {
		patch, found = text, true
		return false
	})
	if err == nil && !found {
		err = ErrNoPatch
	}
	return patch, err
}

// CarriedTake returns the take in a WAV or FLAC file, or "". A take that
// follows the samples replaces one that precedes them.
func CarriedTake(r io.ReadSeeker) (take string, err error) {
	err = walkRecords(r, takeRecord, func(text string) bool {
		take = text
		return true
	})
	return take, err
}

// walkRecords passes the records of one kind to visit, until that returns false.
func walkRecords(r io.ReadSeeker, kind recordKind, visit func(string) (more bool)) error {
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return err
	}
	var magic [12]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil {
		return atEnd(err, ErrNotSound)
	}
	switch {
	case isWAV(magic[:]):
		return walkSections(r, int64(len(magic)), new(wavSections).parse, kind, visit)
	case string(magic[:4]) == "fLaC":
		return walkSections(r, 4, parseFLACSection, kind, visit)
	}
	return ErrNotSound
}

func isWAV(magic []byte) bool {
	if len(magic) < 12 || string(magic[8:12]) != "WAVE" {
		return false
	}
	form := string(magic[:4])
	return form == "RIFF" || form == "RIFX" || form == "RF64" || form == "BW64"
}

// section is a chunk of a WAV file or a metadata block of a FLAC file.
type section struct {
	heading, size, pad int64 // bytes
	mayBeRecord, last  bool
}

// wavSections remembers the size of the samples, which RF64 states ahead.
type wavSections struct{ dataBytes int64 }

func (w *wavSections) parse(start []byte) section {
	id, size := string(start[:4]), int64(le.Uint32(start[4:]))
	switch {
	case id == "ds64":
		w.dataBytes = int64(le.Uint64(start[16:]))
	case id == "data" && size == unknownSize && w.dataBytes > 0:
		size = w.dataBytes
	}
	return section{heading: 8, size: size, pad: size & 1, mayBeRecord: id == "LIST", last: size == unknownSize || le.Uint32(start) == 0}
}

func parseFLACSection(start []byte) section {
	return section{
		heading: 4, size: int64(be.Uint32(start) & 0xffffff),
		mayBeRecord: start[0]&^flacLastBlock == flacApplication, last: start[0]&flacLastBlock != 0,
	}
}

func walkSections(r io.ReadSeeker, offset int64, parse func(start []byte) section, kind recordKind, visit func(string) bool) error {
	const maxSections = 4096
	for range maxSections {
		var start [24]byte
		if _, err := r.Seek(offset, io.SeekStart); err != nil {
			return err
		}
		if n, err := io.ReadFull(r, start[:]); n < 12 {
			return atEnd(err, nil)
		}
		next := parse(start[:])
		// Only a take is told by its ID, so that damage to the patch's is reported.
		body := start[next.heading:]
		if next.mayBeRecord && string(body[:4]) == recordOwner && (string(body[4:8]) == takeRecord.id) == (kind == takeRecord) {
			if _, err := r.Seek(offset+next.heading, io.SeekStart); err != nil {
				return err
			}
			if text, err := kind.read(r, next.size); err != nil || !visit(text) {
				return err
			}
		}
		if next.last {
			break
		}
		offset += next.heading + next.size + next.pad
	}
	return nil
}

func (k recordKind) read(r io.Reader, size int64) (string, error) {
	record, err := io.ReadAll(io.LimitReader(r, min(size, k.maxBytes+recordOverhead)))
	if err != nil {
		return "", err
	}
	damaged := fmt.Errorf("the %s that the file carries is damaged", k.name)
	if len(record) < 16 || string(record[4:8]) != k.id {
		return "", damaged
	}
	if version := le.Uint32(record[12:]); version > recordVersion {
		return "", fmt.Errorf("the file carries its %s in format %d, from a newer Chaosynth; this one reads format %d", k.name, version, recordVersion)
	}
	end := 12 + int64(le.Uint32(record[8:]))
	if end < 16 || end > int64(len(record)) {
		return "", damaged
	}
	return string(record[16:end]), nil
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// atEnd replaces an end-of-file error with what that end means.
func atEnd(err, meaning error) error {
	if isEnd(err) {
		return meaning
	}
	return err
}
