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

	"github.com/chaosynth/chaosynth/internal/dsp/downmix"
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
	fold      downmix.Stereo // nil for mono and stereo
	folded    [2][]float32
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
	sound := soundfile.Spec{Rate: m.spec.Rate, Channels: m.spec.Layout.Channels(), Format: soundfile.S24, Frames: soundfile.UnknownFrames}
	if isStereo := sound.Channels == 2 && m.spec.Layout.Mask() != 0; sound.Channels > 1 && !isStereo {
		sound.Channels, m.fold = 2, downmix.NewStereo(m.spec.Layout)
	}
	m.sound, err = soundfile.NewWAV(m.soundFile, sound)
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

func (m *mp4Writer) WriteSound(block [][]float32) error {
	if m.fold == nil {
		return m.sound.Write(block)
	}
	m.folded[0], m.folded[1] = m.folded[0][:0], m.folded[1][:0]
	for i := range block[0] {
		left, right := m.fold.Frame(block, i)
		m.folded[0], m.folded[1] = append(m.folded[0], left), append(m.folded[1], right)
	}
	return m.sound.Write(m.folded[:])
}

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
	if err := ffmpeg.Command(append(arguments, ffmpeg.File(m.path("joined.mp4")))...).Run(); err != nil {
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

func (m *mp4Writer) Discard() {
	if m.encoder != nil {
		m.encoder.Stop()
	}
	if m.soundFile != nil {
		m.soundFile.Close()
	}
	os.RemoveAll(m.dir)
}
