package soundfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"sync"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

type flacDecoder struct {
	in     *input
	info   *meta.StreamInfo
	frames uint64
	out    planes
}

func openFLAC(in *input) (s stream, err error) {
	defer survive(&err)
	// The library reuses a bufio.Reader, so the frames can be read from in.
	file, err := flac.New(in.Reader)
	if err != nil {
		return s, atEnd(fmt.Errorf("its FLAC header is damaged (%w)", err), io.ErrUnexpectedEOF)
	}
	info := file.Info
	if info.BitsPerSample > 24 {
		return s, foreignError{fmt.Sprintf("FLAC of %d bits", info.BitsPerSample)}
	}
	if info.SampleRate == 24000 || info.SampleRate == 176400 {
		silenceFLACLog()
	}
	s = stream{
		decoder: &flacDecoder{in: in, info: info, out: make(planes, info.NChannels)},
		rate:    int(info.SampleRate), channels: int(info.NChannels),
		form: fmt.Sprintf("FLAC, %d-bit", info.BitsPerSample), expectedFrames: int64(info.NSamples),
	}
	return s, checkLayout(s.rate, s.channels)
}

func (d *flacDecoder) next() (packet [][]float32, err error) {
	defer survive(&err)
	stated, ahead := d.info.NSamples, d.in.ahead(3)
	switch {
	case stated > 0 && d.frames >= stated, stated == 0 && (len(ahead) == 0 || string(ahead) == "TAG"):
		return nil, io.EOF
	case len(ahead) == 0:
		return nil, errCutShort
	}
	block, err := frame.New(d.in.Reader)
	if err == nil {
		if block.BitsPerSample == 0 { // "as in the stream's header", which the library does not look up
			block.BitsPerSample = d.info.BitsPerSample
		}
		err = block.Parse()
	}
	switch {
	case isEnd(err):
		return nil, errCutShort
	case err != nil:
		return nil, errors.New("a FLAC frame fails its checks")
	case len(block.Subframes) != len(d.out):
		return nil, errors.New("the number of channels changes")
	}
	scale := 1 / float32(int(1)<<(block.BitsPerSample-1))
	for channel, samples := range d.out.resize(int(block.BlockSize)) {
		for i, level := range block.Subframes[channel].Samples {
			samples[i] = float32(level) * scale
		}
	}
	d.frames += uint64(block.BlockSize)
	return d.out, nil
}

// survive is deferred around the FLAC and MP3 libraries, which index out of
// range on some damaged files.
func survive(err *error) {
	if recover() != nil {
		*err = errors.New("its compressed data is invalid")
	}
}

// silenceFLACLog drops the plea for test files that the library logs for every
// frame at two ordinary rates. All else that is logged passes.
var silenceFLACLog = sync.OnceFunc(func() { log.SetOutput(withoutFLACPlea{log.Writer()}) })

type withoutFLACPlea struct{ io.Writer }

func (w withoutFLACPlea) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("The flac library test cases")) {
		return len(line), nil
	}
	return w.Writer.Write(line)
}
