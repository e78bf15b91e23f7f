// Package outfile writes output files so that a failed or interrupted job
// loses nothing: a target is replaced only once the new file is whole.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// File is an output under construction. Its errors name the target.
type File struct {
	file   *os.File
	name   string // as the user gave it
	target string // with links followed; empty when written in place

	mutex    sync.Mutex // lets a signal handler call Discard
	finished bool
}

// Create starts a file that Commit will put at path. It refuses a path that is
// one of the job's inputs. Devices and FIFOs are written in place.
func Create(path string, inputs ...string) (*File, error) {
	file, err := create(path, inputs)
	return file, cannotWrite(path, err)
}

// InputAt returns the input that is the same file as path, under any name, or "".
// The input "-" is standard input.
func InputAt(path string, inputs []string) string {
	existing, err := os.Stat(path)
	if err != nil {
		return ""
	}
	for _, input := range inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(info, existing) {
			return input
		}
	}
	return ""
}

func create(path string, inputs []string) (*File, error) {
	if path == "" {
		return nil, errors.New("the name is empty")
	}
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return createBeside(path, nil)
	case err != nil:
		return nil, err
	case existing.IsDir():
		return nil, errors.New("it is a folder")
	}
	if err := checkInputs(path, inputs); err != nil {
		return nil, err
	}
	// Opening also finds a write-protected file, which a rename would ignore.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	if !existing.Mode().IsRegular() {
		return &File{file: file, name: path}, nil
	}
	file.Close()
	return createBeside(path, existing)
}

func checkInputs(path string, inputs []string) error {
	if input := InputAt(path, inputs); input != "" {
		return fmt.Errorf("it would replace the input %s", input)
	}
	return nil
}

// CheckInputs is Create's check, for inputs that have become known since.
func (f *File) CheckInputs(inputs []string) error {
	return cannotWrite(f.name, checkInputs(f.name, inputs))
}

func createBeside(path string, existing fs.FileInfo) (*File, error) {
	target := followLinks(path)
	dir, _ := filepath.Split(target)
	file, err := createTemporary(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the folder %s does not exist", filepath.Clean(dir))
	}
	if err != nil {
		return nil, err
	}
	if existing != nil {
		_ = file.Chmod(existing.Mode().Perm()) // FAT and some network disks have no modes
	}
	return &File{file: file, name: path, target: target}, nil
}

// followLinks also follows a link whose target does not exist yet. Paths are
// not cleaned, since ".." after a linked folder is not its lexical parent.
func followLinks(path string) string {
	const maxLinks = 64
	for range maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			dir, _ := filepath.Split(path)
			next = dir + next
		}
		path = next
	}
	return path
}

func createNew(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

// Name returns the path that Create was given.
func (f *File) Name() string { return f.name }

// Write implements io.Writer.
func (f *File) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	return n, cannotWrite(f.name, err)
}

// Seek implements io.Seeker. It fails on a FIFO.
func (f *File) Seek(offset int64, whence int) (int64, error) {
	position, err := f.file.Seek(offset, whence)
	return position, cannotWrite(f.name, err)
}

// Commit closes the file and puts it in place. If it fails, the target is as
// it was. A whole file that cannot take its place gets another name, which the error gives.
func (f *File) Commit() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.finished {
		return cannotWrite(f.name, fs.ErrClosed)
	}
	f.finished = true
	if f.target == "" {
		return cannotWrite(f.name, f.file.Close())
	}
	defer keepLock(f.file)()
	keptAs, err := "", f.file.Close()
	if err == nil {
		keptAs, err = putInPlace(f.file.Name(), f.target)
	}
	if keptAs != "" {
		return fmt.Errorf("%w; another program may have it open, so the new file is %s", cannotWrite(f.name, err), keptAs)
	}
	if err != nil {
		f.removeTemporary()
	}
	return cannotWrite(f.name, err)
}

// CommitAll commits the files of one job. It goes on past a failure, which would otherwise lose the rest.
func CommitAll(files []*File) error {
	var errs []error
	for _, file := range files {
		errs = append(errs, file.Commit())
	}
	return errors.Join(errs...)
}

// Discard abandons the file. After Commit it does nothing, so it can be deferred.
func (f *File) Discard() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !f.finished {
		f.finished = true
		f.file.Close()
		f.removeTemporary()
	}
}

func (f *File) removeTemporary() {
	if f.target != "" {
		os.Remove(f.file.Name())
	}
}

// Write puts data at path in one step, as Create and Commit do.
func Write(path string, data []byte, inputs ...string) error {
	file, err := Create(path, inputs...)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := file.Write(data); err != nil {
		return err
	}
	return file.Commit()
}

// Replace is Write for a job that has no inputs.
func Replace(path string, data []byte) error { return Write(path, data) }

// CreateFresh creates the first of stem.ext, stem-2.ext, stem-3.ext ... that
// does not exist in dir. The extension may be given with or without its dot.
func CreateFresh(dir, stem, ext string) (*os.File, error) {
	if ext != "" && ext[0] != '.' {
		ext = "." + ext
	}
	path := filepath.Join(dir, stem+ext)
	for number := 2; ; number++ {
		file, err := createNew(path)
		if !errors.Is(err, fs.ErrExist) {
			return file, cannotWrite(path, err)
		}
		path = filepath.Join(dir, fmt.Sprintf("%s-%d%s", stem, number, ext))
	}
}

// cannotWrite swaps the temporary name in a system error for the target's.
func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
