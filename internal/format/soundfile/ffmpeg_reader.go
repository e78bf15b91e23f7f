package soundfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/chaosynth/chaosynth/internal/format/ffmpeg"
)

// ffmpegDemuxers are the containers that hold their own sound. Playlists and
// scripts, which would have ffmpeg open other files, are left out.
const ffmpegDemuxers = "aac,ac3,aiff,amr,ape,asf,au,avi,avr,caf,dsf,dts,dtshd,dv,eac3,flac,flv,gsm,iff,ircam,loas," +
	"matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,pvf,rm,sds,shn,sox,tak,truehd,tta,voc,w64,wav,wv,xwma"

// ffmpegDecoder reads the float WAV that ffmpeg makes of a file.
type ffmpegDecoder struct {
	decoder
	in, piped *input
	process   *ffmpeg.Process
}

func openThroughFFmpeg(in *input, foreign foreignError) (stream, error) {
	if !ffmpeg.Installed() {
		if foreign.format == "" {
			return stream{}, errors.New("it is not WAV, AIFF, FLAC or MP3, and other formats need ffmpeg, which is not on PATH")
		}
		return stream{}, fmt.Errorf("%w, which needs ffmpeg: put ffmpeg on PATH, or convert the file to WAV or FLAC", foreign)
	}
	path, err := seekablePath(in)
	if err != nil {
		return stream{}, err
	}
	process := ffmpeg.Command("-protocol_whitelist", "file", "-format_whitelist", ffmpegDemuxers, "-i", ffmpeg.File(path),
		"-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1")
	output, err := process.StartReading()
	if err != nil {
		return stream{}, err
	}
	d := &ffmpegDecoder{in: in, piped: newInput(output), process: process}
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

// seekablePath spools a pipe to a temporary file: MP4 keeps its index at the end.
func seekablePath(in *input) (string, error) {
	if in.path != "" {
		return filepath.EvalSymlinks(in.path) // /dev/stdin would mean another file to ffmpeg
	}
	content, err := in.replay()
	if err != nil {
		return "", err
	}
	spool, err := os.CreateTemp("", "chaosynth-input-")
	if err != nil {
		return "", fmt.Errorf("keeping a copy for ffmpeg: %w", err)
	}
	in.onClose(func() { os.Remove(spool.Name()) })
	const most = 4 * MaxSamples // bytes
	copied, err := io.Copy(spool, io.LimitReader(content, most))
	if err = errors.Join(err, spool.Close()); err != nil {
		return "", fmt.Errorf("keeping a copy for ffmpeg: %w", err)
	}
	if copied == most {
		return "", errors.New("it is too long for a pipe; give it as a file")
	}
	return spool.Name(), nil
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
