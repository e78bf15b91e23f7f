package soundfile

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

const (
	flacBlockFrames   = 4096
	flacMaxChannels   = 8
	flacMaxRate       = 655350 // Hz
	flacMaxFrames     = 1<<36 - 1
	flacVorbisComment = 4 // metadata block type
	flacInfoOffset    = 8
	flacFlushBytes    = 128 << 10
)

// FLACWriter writes a FLAC file or stream. After an error it writes nothing more.
//
// The library codes the frames. The prediction is ours, since it has only fixed
// predictors, and so is the metadata, which it can correct only by closing w.
type FLACWriter struct {
	out       io.Writer
	rewinder  rewinder
	spec      Spec
	encoder   *flac.Encoder
	encoded   bytes.Buffer
	predictor predictor
	packed    []byte // the unfinished block as in WAV, which is what the checksum covers
	filled    int    // frames in packed
	levels    [][]int32
	side      []int32 // left minus right
	frames    int64
	checksum  hash.Hash
	err       error
}

// NewFLAC writes a header to w. If w can seek, Close adds the true length and a
// checksum of the samples.
func NewFLAC(w io.Writer, spec Spec) (*FLACWriter, error) {
	if err := checkFLAC(spec); err != nil {
		return nil, err
	}
	f := &FLACWriter{
		out: w, rewinder: newRewinder(w), spec: spec, checksum: md5.New(),
		packed: make([]byte, flacBlockFrames*spec.frameBytes()+packSlack), levels: make([][]int32, spec.Channels),
	}
	var err error
	f.encoder, err = flac.NewEncoder(&f.encoded, &meta.StreamInfo{NChannels: uint8(spec.Channels), BitsPerSample: uint8(f.bits())})
	if err != nil {
		return nil, fmt.Errorf("starting the FLAC encoder: %w", err)
	}
	f.encoder.EnablePredictionAnalysis(false)
	f.encoded.Reset()
	if _, err := w.Write(f.metadata()); err != nil {
		return nil, err
	}
	return f, nil
}

func checkFLAC(spec Spec) error {
	switch {
	case spec.Format == F32:
		return errors.New("FLAC cannot hold f32 samples: use s16 or s24, or write WAV")
	case spec.Channels > flacMaxChannels:
		return fmt.Errorf("FLAC holds at most %d channels, not %d: write WAV", flacMaxChannels, spec.Channels)
	case len(spec.Take) > maxFLACTakeBytes:
		return fmt.Errorf("FLAC carries a take of up to 16 MiB, and this one has %d MiB: write WAV", len(spec.Take)>>20)
	case spec.Rate > flacMaxRate:
		return fmt.Errorf("FLAC holds rates up to %d Hz, not %d: write WAV", flacMaxRate, spec.Rate)
	}
	return spec.check()
}

func (f *FLACWriter) bits() int { return 8 * f.spec.Format.sampleBytes() }

// metadata returns STREAMINFO, the patch, the take and a Vorbis comment with the speakers.
func (f *FLACWriter) metadata() []byte {
	block := func(out []byte, kind uint32, body []byte) []byte {
		return append(be.AppendUint32(out, kind<<24|uint32(len(body))), body...)
	}
	text := func(out []byte, s string) []byte { return append(le.AppendUint32(out, uint32(len(s))), s...) }

	out := block([]byte("fLaC"), 0, f.streamInfo(f.spec.Frames, make([]byte, md5.Size)))
	if f.spec.Patch != "" {
		out = block(out, flacApplication, patchRecord.body(f.spec.Patch))
	}
	if f.spec.Take != "" {
		out = block(out, flacApplication, takeRecord.body(f.spec.Take))
	}
	var tags []string
	if f.spec.Channels > 2 {
		tags = append(tags, fmt.Sprintf("WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x%04X", f.spec.Mask))
	}
	if f.spec.Loop {
		tags = append(tags, "LOOPSTART=0", fmt.Sprint("LOOPLENGTH=", f.spec.Frames))
	}
	comment := le.AppendUint32(text(nil, "Chaosynth"), uint32(len(tags)))
	for _, tag := range tags {
		comment = text(comment, tag)
	}
	return block(out, flacVorbisComment|flacLastBlock, comment)
}

// streamInfo uses 0 for what is unknown, as the format does.
func (f *FLACWriter) streamInfo(frames int64, checksum []byte) []byte {
	if frames < 0 || frames > flacMaxFrames {
		frames = 0
	}
	out := be.AppendUint16(be.AppendUint16(nil, flacBlockFrames), flacBlockFrames)
	out = append(out, 0, 0, 0, 0, 0, 0) // least and most bytes in a frame
	out = be.AppendUint64(out, uint64(f.spec.Rate)<<44|uint64(f.spec.Channels-1)<<41|uint64(f.bits()-1)<<36|uint64(frames))
	return append(out, checksum...)
}

// Write implements Writer. It allocates, so it belongs outside the audio path.
func (f *FLACWriter) Write(block [][]float32) error {
	if err := f.spec.checkBlock(block, f.frames); err != nil {
		return err
	}
	for from := 0; from < len(block[0]) && f.err == nil; {
		count := min(len(block[0])-from, flacBlockFrames-f.filled)
		f.spec.pack(f.packed[f.filled*f.spec.frameBytes():], block, from, from+count, f.frames)
		f.frames += int64(count)
		from += count
		if f.filled += count; f.filled == flacBlockFrames {
			f.encodeBlock(flacFlushBytes)
		}
	}
	return f.err
}

// encodeBlock codes the frames gathered, and writes once flushBytes have piled up.
func (f *FLACWriter) encodeBlock(flushBytes int) {
	if f.filled > 0 {
		f.checksum.Write(f.packed[:f.filled*f.spec.frameBytes()])
		coded := frame.Frame{Header: frame.Header{
			HasFixedBlockSize: true, BlockSize: uint16(f.filled), BitsPerSample: uint8(f.bits()),
			Channels: frame.Channels(f.spec.Channels - 1),
		}}
		if rate := f.spec.Rate; rate < 1<<16 || rate%10 == 0 { // else frames refer to STREAMINFO
			coded.SampleRate = uint32(rate)
		}
		f.predict(&coded)
		f.err, f.filled = f.encoder.WriteFrame(&coded), 0
	}
	if f.err == nil && f.encoded.Len() >= flushBytes {
		_, f.err = f.encoded.WriteTo(f.out)
	}
}

// predict codes each channel, and the right one as a difference from the left if that is smoother.
func (f *FLACWriter) predict(coded *frame.Frame) {
	for channel := range f.levels {
		levels := f.unpack(channel)
		subject, bits := levels, f.bits()
		if channel == 1 && len(f.levels) == 2 {
			f.side = f.side[:0]
			for i, right := range levels {
				f.side = append(f.side, f.levels[0][i]-right)
			}
			if roughness(f.side) < roughness(levels) {
				subject, bits, coded.Channels = f.side, bits+1, frame.ChannelsLeftSide
			}
		}
		subframe := f.predictor.subframe(subject, bits)
		subframe.Samples = levels // the library takes the difference itself
		coded.Subframes = append(coded.Subframes, subframe)
	}
}

func (f *FLACWriter) unpack(channel int) []int32 {
	levels, spare := f.levels[channel][:0], 32-f.bits()
	data, stride := f.packed[channel*f.spec.Format.sampleBytes():], f.spec.frameBytes()
	for i := range f.filled {
		levels = append(levels, int32(le.Uint32(data[i*stride:]))<<spare>>spare)
	}
	f.levels[channel] = levels
	return levels
}

// Close implements Writer. A file may end before spec.Frames; a pipe may not.
func (f *FLACWriter) Close() error {
	if f.err == nil {
		f.encodeBlock(0)
	}
	err := f.err
	f.err = fs.ErrClosed
	switch {
	case err != nil:
		return err
	case f.rewinder.possible():
		return f.rewinder.overwrite(flacInfoOffset, f.streamInfo(f.frames, f.checksum.Sum(nil)))
	}
	return f.spec.checkStreamed(f.frames)
}
