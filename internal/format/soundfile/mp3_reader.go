package soundfile

import (
	"bytes"
	"errors"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// mp3DecoderDelay is the frames by which every decoder's filter bank lags.
const mp3DecoderDelay = 529

// mp3Decoder hands go-mp3 one whole frame at a time, and trims from its
// always-stereo output what the encoder added.
type mp3Decoder struct {
	in      *input
	first   mp3Header
	library *mp3.Decoder // nil before the first frame and after a bad one
	frame   bytes.Buffer
	widener frameWidener
	pcm     []byte
	out     planes

	decoded          int64 // frames, before trimming
	start            int64 // of the sound
	padFrom, padUpTo int64 // the encoder's padding; more may follow in joined files
}

func openMP3(in *input) (stream, error) {
	if header := mp3HeaderAt(in.ahead(4), 0); header.isMPEG() && !header.isMP3() && header>>16 != 0xfffe { // not a UTF-16 mark
		if header.isFreeFormat() {
			return stream{}, errors.New("it is a free-format MP3, which cannot be read here or by ffmpeg; convert it to WAV with LAME or mpg123")
		}
		return stream{}, foreignError{"MPEG audio of layer I or II"}
	}
	offset := findMP3Frames(in)
	if offset < 0 || offset > 0 && isInterleaved(in, offset) {
		return stream{}, foreignError{}
	}
	_, _ = in.take(offset) // findMP3Frames has seen it
	first := mp3HeaderAt(in.ahead(4), 0)
	if first.version() == mpeg25 {
		return stream{}, foreignError{"MP3 below 16 kHz"}
	}
	if first.rate() == misjudgedRate && first.kilobits() == topKilobits { // too wide to widen
		return stream{}, foreignError{"MP3 at 22.05 kHz and 160 kbit/s"}
	}
	d := &mp3Decoder{in: in, first: first, pcm: make([]byte, 4*first.frames()), out: make(planes, first.channels())}
	s := stream{decoder: d, rate: first.rate(), channels: first.channels(), form: "MP3"}
	if tag, found := parseMP3Tag(in.ahead(first.size())); found {
		_, _ = in.take(first.size())
		d.start, d.padUpTo = tag.delay+mp3DecoderDelay, tag.mpegFrames*int64(first.frames())
		d.padFrom = min(d.padUpTo, d.padUpTo-tag.padding+mp3DecoderDelay)
		s.expectedFrames = max(0, d.padFrom-d.start)
	}
	return s, nil
}

func (d *mp3Decoder) next() ([][]float32, error) {
	frame, err := takeMP3Frame(d.in, d.first)
	if errors.Is(err, io.EOF) && d.decoded < d.padFrom {
		err = errCutShort
	}
	if err != nil {
		return nil, err
	}
	channels := mp3HeaderAt(frame, 0).channels()
	if d.first.rate() == misjudgedRate {
		d.widener.keep(frame)
		frame = d.widener.widen(d.in.ahead(8))
	}
	if d.decode(frame) != nil {
		d.in.warn("some MP3 frames are damaged; read them as silence")
		d.library = nil
		clear(d.pcm)
	}
	position, count := d.decoded, int64(d.first.frames())
	d.decoded += count
	from, to := min(max(d.start-position, 0), count), count
	if position < d.padUpTo {
		to = max(from, min(d.padFrom-position, count))
	}
	for channel, samples := range d.out.resize(int(to - from)) {
		integerPCM{width: 2, order: le}.decode(samples, d.pcm[min(4*int(from)+2*channel, len(d.pcm)):], 4)
	}
	if len(d.out) < channels {
		d.in.warn("it changes from mono to stereo; read it all as mono")
		for i := range d.out[0] {
			d.out[0][i] = (d.out[0][i] + float32(int16(le.Uint16(d.pcm[4*(int(from)+i)+2:])))*0x1p-15) / 2
		}
	}
	return d.out, nil
}

func (d *mp3Decoder) decode(frame []byte) (err error) {
	defer survive(&err)
	d.frame.Reset()
	d.frame.Write(frame)
	if d.library == nil {
		if d.library, err = mp3.NewDecoder(&d.frame); err != nil {
			return err
		}
	}
	_, err = io.ReadFull(d.library, d.pcm)
	return err
}

// survive is deferred around go-mp3, which indexes out of range on some damaged files.
func survive(err *error) {
	if recover() != nil {
		*err = errors.New("its compressed data is invalid")
	}
}
