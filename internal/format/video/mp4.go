package video

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/format/ffmpeg"
	"github.com/chaosynth/chaosynth/internal/format/soundfile"
)

const mp4Side = 720

// mp4Writer encodes the pictures as they come and keeps the sound in a file,
// then joins the two. Two live pipes into one ffmpeg could deadlock.
type mp4Writer struct {
	out     io.Writer
	spec    Spec
	scaler  *scaler
	palette []byte // follows each raw picture, as blue, green, red, alpha
	dir     string

	encoder   *ffmpeg.Process
	pictures  io.WriteCloser
	started   bool // a picture has been written
	soundFile *os.File
	sound     *soundfile.WAVWriter
}

func newMP4(w io.Writer, spec Spec) (Writer, error) {
	if !ffmpeg.Installed() {
		return nil, errors.New("MP4 needs ffmpeg: put ffmpeg on PATH, or write a .gif")
	}
	// Players want 4:2:0 colour, which needs even sides.
	m := &mp4Writer{out: w, spec: spec, scaler: newScaler(spec, cmp.Or(spec.Side, mp4Side), 2)}
	for _, c := range spec.Palette {
		m.palette = append(m.palette, c.B, c.G, c.R, 0xff)
	}
	if err := m.start(); err != nil {
		m.Discard()
		return nil, err
	}
	return m, nil
}

func (m *mp4Writer) start() (err error) {
	if m.dir, err = os.MkdirTemp("", "chaosynth-video-"); err != nil {
		return fmt.Errorf("making room for the video: %w", err)
	}
	if m.soundFile, err = os.Create(m.path("sound.wav")); err != nil {
		return err
	}
	m.sound, err = soundfile.NewWAV(m.soundFile, soundfile.Spec{
		Rate: m.spec.Rate, Channels: m.spec.Channels, Mask: m.spec.Mask, Format: soundfile.S24, Frames: soundfile.UnknownFrames,
	})
	if err != nil {
		return err
	}
	arguments := []string{
		"-f", "rawvideo", "-pixel_format", "pal8", "-framerate", strconv.Itoa(m.spec.FPS),
		"-video_size", fmt.Sprintf("%dx%d", m.scaler.width, m.scaler.height), "-i", "pipe:0",
		"-vf", "format=rgb24,scale=out_color_matrix=bt709,format=yuv420p",
		"-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709",
	}
	encoder := ffmpeg.Command(append(append(arguments, pictureCodec()...), ffmpeg.File(m.path("pictures.mp4")))...)
	if m.pictures, err = encoder.StartWriting(); err == nil {
		m.encoder = encoder
	}
	return err
}

// pictureCodec prefers x264, which some builds of ffmpeg lack.
func pictureCodec() []string {
	listing := ffmpeg.Command("-encoders")
	if output, err := listing.StartReading(); err == nil {
		defer listing.Stop()
		if names, _ := io.ReadAll(output); bytes.Contains(names, []byte(" libx264 ")) {
			return []string{"-codec:v", "libx264", "-preset", "veryfast", "-crf", "20"}
		}
	}
	return []string{"-codec:v", "mpeg4", "-q:v", "3"}
}

func (m *mp4Writer) path(name string) string { return filepath.Join(m.dir, name) }

func (m *mp4Writer) WritePicture(cells []uint8) error {
	pixels, err := m.scaler.scale(cells)
	if err != nil {
		return err
	}
	m.started = true
	for _, part := range [][]byte{pixels, m.palette} {
		if _, err := m.pictures.Write(part); err != nil {
			return cmp.Or(m.encoder.Wait(), err) // ffmpeg knows why the pipe broke
		}
	}
	return nil
}

func (m *mp4Writer) WriteSound(block [][]float32) error { return m.sound.Write(block) }

func (m *mp4Writer) Close() error {
	defer m.Discard()
	if !m.started {
		return errNoPictures
	}
	m.pictures.Close()
	if err := cmp.Or(m.encoder.Wait(), m.sound.Close(), m.soundFile.Close()); err != nil {
		return err
	}
	arguments := []string{
		"-i", ffmpeg.File(m.path("pictures.mp4")), "-i", ffmpeg.File(m.path("sound.wav")),
		"-codec:v", "copy", "-codec:a", "aac", "-b:a", "256k", "-movflags", "+faststart",
	}
	if err := ffmpeg.Command(append(append(arguments, m.downmix()...), ffmpeg.File(m.path("joined.mp4")))...).Run(); err != nil {
		return err
	}
	joined, err := os.Open(m.path("joined.mp4"))
	if err != nil {
		return err
	}
	defer joined.Close()
	_, err = io.Copy(m.out, joined)
	return err
}

// downmix makes stereo of more channels: by their speakers if those are known,
// else by sending them left and right in turn.
func (m *mp4Writer) downmix() []string {
	switch {
	case m.spec.Channels <= 2:
		return nil
	case m.spec.Mask != 0:
		return []string{"-ac", "2"}
	}
	var sides [2][]string
	for channel := range m.spec.Channels {
		sides[channel%2] = append(sides[channel%2], "c"+strconv.Itoa(channel))
	}
	return []string{"-af", "pan=stereo|c0<" + strings.Join(sides[0], "+") + "|c1<" + strings.Join(sides[1], "+")}
}

func (m *mp4Writer) Discard() {
	if m.encoder != nil {
		m.encoder.Stop()
	}
	if m.soundFile != nil {
		m.soundFile.Close()
	}
	os.RemoveAll(m.dir)
}
