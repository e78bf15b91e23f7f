package soundfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// ffmpegDecoder reads the float WAV that ffmpeg makes of a file.
type ffmpegDecoder struct {
	decoder
	in, piped *input
	process   files.Transcoding
}

func openThroughFFmpeg(fsys files.System, in *input, foreign foreignError) (_ stream, err error) {
	var content io.Reader
	if in.path == "" {
		if content, err = in.replay(); err != nil {
			return stream{}, err
		}
	}
	process, err := fsys.Transcode(in.path, content)
	switch {
	case errors.Is(err, files.ErrNoFFmpeg) && foreign.format == "":
		return stream{}, errors.New("it is not WAV, AIFF, FLAC or MP3, and other formats need ffmpeg, which is not on PATH")
	case errors.Is(err, files.ErrNoFFmpeg):
		return stream{}, fmt.Errorf("%w, which needs ffmpeg: put ffmpeg on PATH, or convert the file to WAV or FLAC", foreign)
	case errors.Is(err, files.ErrNoTranscoder):
		return stream{}, fmt.Errorf("%w, and only WAV, AIFF, FLAC and MP3 can be read here", foreign)
	case err != nil:
		return stream{}, err
	}
	d := &ffmpegDecoder{in: in, piped: newInput(process), process: process}
	d.piped.forgetStart()
	in.onClose(process.Stop)
	if !isWAV(d.piped.ahead(12)) {
		if err := d.process.Wait(); err != nil && foreign.format != "" {
			return stream{}, fmt.Errorf("%w, and %w", foreign, err)
		}
		return stream{}, errors.New("it is not WAV, AIFF, FLAC or MP3, and ffmpeg finds no sound in it")
	}
	s, err := openWAV(d.piped)
	d.decoder, s.decoder = s.decoder, d
	s.form = "decoded by ffmpeg"
	if foreign.format != "" {
		s.form = foreign.format + ", " + s.form
	}
	return s, err
}

func (d *ffmpegDecoder) next() ([][]float32, error) {
	packet, err := d.decoder.next()
	if err == nil {
		return packet, nil
	}
	for _, warning := range d.piped.warnings {
		d.in.warn(warning)
	}
	if err := d.process.Wait(); err != nil {
		return nil, err
	}
	if complaint := d.process.Complaint(); complaint != "" {
		d.in.warn("ffmpeg says: " + complaint)
	}
	return nil, err
}
