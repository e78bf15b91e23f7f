package soundfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
)

type flacDecoder struct {
	in           *input
	stated       flacFormat // in the stream's header
	format       flacFormat // of the first frame
	statedFrames int64      // 0 if unknown
	frames       int64
	frame        flacFrame
	unread       bool // frame has not been returned
	failure      error
	following    uint64 // the number that the next frame should have
	out          planes
}

func openFLAC(in *input) (stream, error) {
	d := &flacDecoder{in: in}
	if err := d.readMetadata(); err != nil {
		return stream{}, err
	}
	// Each frame states its own format, and is believed before the header.
	d.format = d.stated
	if d.failure = d.readFrame(); d.failure == nil {
		d.format, d.following, d.unread = d.frame.flacFormat, d.frame.number, true
	}
	if d.format.rate != d.stated.rate || d.format.channels != d.stated.channels {
		in.warn(fmt.Sprintf("its header states %d channels at %d Hz, and its sound has %d at %d Hz; read it as the latter",
			d.stated.channels, d.stated.rate, d.format.channels, d.format.rate))
	}
	d.out = make(planes, d.format.channels)
	s := stream{
		decoder: d, rate: d.format.rate, channels: d.format.channels,
		form: fmt.Sprintf("FLAC, %d-bit", d.format.bits), expectedFrames: d.statedFrames,
	}
	return s, checkLayout(s.rate, s.channels)
}

func (d *flacDecoder) readMetadata() error {
	const infoBytes, formatOffset = 34, 10
	start, err := d.in.take(4 + 4 + infoBytes)
	if err != nil {
		return err
	}
	block := parseFLACSection(start[4:])
	if start[4]&^flacLastBlock != 0 || block.size != infoBytes {
		return errors.New("its FLAC header is damaged")
	}
	fields := be.Uint64(start[flacInfoOffset+formatOffset:])
	d.stated = flacFormat{rate: int(fields >> 44), channels: int(fields>>41&7) + 1, bits: int(fields>>36&31) + 1}
	d.statedFrames = int64(fields & flacMaxFrames)
	for !block.last && !startsFLACFrame(d.in.ahead(2)) {
		heading, err := d.in.take(4)
		if err != nil {
			return err
		}
		block = parseFLACSection(heading)
		if err := d.in.skip(block.size); err != nil {
			return err
		}
	}
	return nil
}

func (d *flacDecoder) readFrame() error {
	complete := d.statedFrames > 0 && d.frames >= d.statedFrames
	if complete && !d.in.hasMore() {
		return io.EOF
	}
	switch ahead := d.in.ahead(8); {
	case startsFLACFrame(ahead):
		if complete {
			d.in.warn(soundPastHeader)
		}
	case bytes.HasPrefix(ahead, []byte("fLaC")):
		d.in.warn(joinedFiles)
		return io.EOF
	case complete, d.statedFrames == 0 && (len(ahead) == 0 || startsWithTag(ahead)):
		return io.EOF
	}
	return d.frame.read(d.in, d.stated)
}

func (d *flacDecoder) next() ([][]float32, error) {
	if !d.unread && d.failure == nil {
		d.failure = d.readFrame()
	}
	f := &d.frame
	if d.unread = false; d.failure != nil {
		return nil, d.failure
	}
	if err := cmp.Or(rateChange(d.format.rate, f.rate), channelChange(d.format.channels, f.channels)); err != nil {
		return nil, err
	}
	length := len(f.levels[0])
	// Encoders before 2007 count frames of sound without saying so.
	if f.number != d.following && f.number != uint64(d.frames) {
		d.in.warn("some FLAC frames are missing or out of order")
	}
	if d.following = f.number + 1; f.countsFrames {
		d.following = f.number + uint64(length)
	}
	scale := 1 / float32(int64(1)<<(f.bits-1))
	for channel, samples := range d.out.resize(length) {
		for i, level := range f.levels[channel] {
			samples[i] = float32(level) * scale
		}
	}
	d.frames += int64(length)
	return d.out, nil
}
