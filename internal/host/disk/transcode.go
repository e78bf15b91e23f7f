package disk

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/chaosynth/chaosynth/internal/format/ffmpeg"
	"github.com/chaosynth/chaosynth/internal/format/files"
)

// ffmpegDemuxers are the containers that hold their own sound. Playlists and
// scripts, which would have ffmpeg open other files, are left out.
const ffmpegDemuxers = "aac,ac3,aiff,amr,ape,asf,au,avi,avr,caf,dsf,dts,dtshd,dv,eac3,flac,flv,gsm,iff,ircam,loas," +
	"matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,pvf,rm,sds,shn,sox,tak,truehd,tta,voc,w64,wav,wv,xwma"

// maxSpoolBytes is the most of a pipe that is kept for ffmpeg.
const maxSpoolBytes = 1 << 31

type transcoding struct {
	io.Reader
	*ffmpeg.Process
	spool string // a temporary copy of the input, or ""
}

func (system) Transcode(name string, content io.Reader) (_ files.Transcoding, err error) {
	if !ffmpeg.Installed() {
		return nil, files.ErrNoFFmpeg
	}
	t := &transcoding{}
	if name != "" {
		name, err = filepath.EvalSymlinks(name) // /dev/stdin would mean another file to ffmpeg
	} else {
		err = t.keep(content)
		name = t.spool
	}
	if err == nil {
		t.Process = ffmpeg.Command("-protocol_whitelist", "file", "-format_whitelist", ffmpegDemuxers, "-i", ffmpeg.File(name),
			"-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1")
		t.Reader, err = t.StartReading()
	}
	if err != nil {
		t.removeSpool()
		return nil, err
	}
	return t, nil
}

// keep copies a pipe to a temporary file, since MP4 has its index at the end.
func (t *transcoding) keep(content io.Reader) error {
	spool, err := os.CreateTemp("", "chaosynth-input-")
	if err != nil {
		return fmt.Errorf("keeping a copy for ffmpeg: %w", err)
	}
	t.spool = spool.Name()
	copied, err := io.Copy(spool, io.LimitReader(content, maxSpoolBytes))
	if err = errors.Join(err, spool.Close()); err != nil {
		return fmt.Errorf("keeping a copy for ffmpeg: %w", err)
	}
	if copied == maxSpoolBytes {
		return errors.New("it is too long for a pipe; give it as a file")
	}
	return nil
}

func (t *transcoding) Stop() {
	t.Process.Stop()
	t.removeSpool()
}

func (t *transcoding) removeSpool() {
	if t.spool != "" {
		os.Remove(t.spool)
	}
}
