package soundfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// MaxPatchBytes is the longest patch that a sound file carries.
const MaxPatchBytes = 8 << 20

// Errors of CarriedPatch.
var (
	ErrNotSound = errors.New("not a WAV or FLAC file")
	ErrNoPatch  = errors.New("the file carries no patch")
)

const (
	// patchOwner is the type of our LIST chunk in WAV, and the ID of our
	// APPLICATION block in FLAC. Readers pass over a LIST without a warning.
	patchOwner   = "ChaO"
	patchID      = "ptch"
	patchVersion = 1
	// patchOverhead counts owner, ID, size, version and pad.
	patchOverhead = 17

	flacApplication = 2    // metadata block type
	flacLastBlock   = 0x80 // flag beside the type
)

// patchRecord is the body of the LIST chunk or APPLICATION block.
func patchRecord(patch string) []byte {
	return appendChunk([]byte(patchOwner), patchID, append(le.AppendUint32(nil, patchVersion), patch...))
}

func patchChunk(patch string) []byte {
	if patch == "" {
		return nil
	}
	return appendChunk(nil, "LIST", patchRecord(patch))
}

// CarriedPatch returns the patch in a WAV or FLAC file, read from its start.
func CarriedPatch(r io.ReadSeeker) (string, error) {
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return "", err
	}
	var magic [12]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil {
		return "", atEnd(err, ErrNotSound)
	}
	switch {
	case isWAV(magic[:]):
		return findPatch(r, int64(len(magic)), nextWAVChunk)
	case string(magic[:4]) == "fLaC":
		return findPatch(r, 4, nextFLACBlock)
	}
	return "", ErrNotSound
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
	mayHoldPatch, last bool
}

func nextWAVChunk(heading []byte) section {
	id, size := string(heading[:4]), int64(le.Uint32(heading[4:]))
	return section{
		heading: 8, size: size, pad: size & 1,
		mayHoldPatch: id == "LIST", last: size == unknownSize || le.Uint32(heading) == 0,
	}
}

func nextFLACBlock(heading []byte) section {
	return section{
		heading: 4, size: int64(be.Uint32(heading) & 0xffffff),
		mayHoldPatch: heading[0]&^flacLastBlock == flacApplication, last: heading[0]&flacLastBlock != 0,
	}
}

func findPatch(r io.ReadSeeker, offset int64, parse func(heading []byte) section) (string, error) {
	const maxSections = 4096
	for range maxSections {
		var heading [12]byte
		if _, err := r.Seek(offset, io.SeekStart); err != nil {
			return "", err
		}
		if _, err := io.ReadFull(r, heading[:]); err != nil {
			return "", atEnd(err, ErrNoPatch)
		}
		next := parse(heading[:])
		if body := heading[next.heading:]; next.mayHoldPatch && bytes.HasPrefix(body, []byte(patchOwner)) {
			return readPatchRecord(io.MultiReader(bytes.NewReader(body), r), next.size)
		}
		if next.last {
			break
		}
		offset += next.heading + next.size + next.pad
	}
	return "", ErrNoPatch
}

func readPatchRecord(r io.Reader, size int64) (string, error) {
	record, err := io.ReadAll(io.LimitReader(r, min(size, MaxPatchBytes+patchOverhead)))
	if err != nil {
		return "", err
	}
	damaged := errors.New("the patch that the file carries is damaged")
	if len(record) < 16 || string(record[4:8]) != patchID {
		return "", damaged
	}
	if version := le.Uint32(record[12:]); version > patchVersion {
		return "", fmt.Errorf("the file carries its patch in format %d, from a newer Chaosynth; this one reads format %d", version, patchVersion)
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
