package soundfile

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/chaosynth/chaosynth/internal/format/files"
)

// Summary describes a whole sound file.
type Summary struct {
	Form     string    `json:"form"`
	Rate     int       `json:"rate"`
	Channels int       `json:"channels"`
	Frames   int64     `json:"frames"`
	Seconds  float64   `json:"seconds"`
	Peak     []float64 `json:"peak"` // linear, by channel
	RMS      []float64 `json:"rms"`
	Warnings []string  `json:"warnings"`
}

// Summarize measures the file at path, or standard input if path is "-", in
// constant memory. It returns as soon as ctx ends, even if the input is stalled.
func Summarize(ctx context.Context, fsys files.System, path string) (Summary, error) {
	return whileOpen(ctx, fsys, path, (*Reader).summarize)
}

// ReadContext is Read that returns as soon as ctx ends, even if the input is stalled.
func ReadContext(ctx context.Context, fsys files.System, path string) (*Sound, error) {
	return whileOpen(ctx, fsys, path, (*Reader).readAll)
}

// whileOpen runs job on a goroutine of its own, since nothing can interrupt a
// read of standard input or the opening of a FIFO.
func whileOpen[Result Summary | *Sound](ctx context.Context, fsys files.System, path string, job func(*Reader) (Result, error)) (Result, error) {
	var (
		result, none Result
		failure      error
	)
	opened, done := make(chan *Reader, 1), make(chan struct{})
	go func() {
		defer close(done)
		var r *Reader
		if r, failure = Open(fsys, path); failure == nil {
			defer r.Close()
			if opened <- r; ctx.Err() == nil {
				result, failure = job(r)
			}
		}
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
	if ctx.Err() == nil {
		return result, failure
	}
	if len(opened) > 0 {
		(<-opened).Close() // ends ffmpeg and removes its input before the program can exit
	}
	return none, ctx.Err()
}

func (r *Reader) summarize() (Summary, error) {
	s := Summary{
		Form: r.Form, Rate: r.Rate, Channels: r.Channels,
		Peak: make([]float64, r.Channels), RMS: make([]float64, r.Channels),
	}
	energies := make([]float64, r.Channels)
	packet, err := r.nextPacket()
	for ; err == nil; packet, err = r.nextPacket() {
		for channel, samples := range packet {
			var peakBits uint32 // magnitudes have the order of their bits
			var energy float64
			for _, sample := range samples {
				peakBits = max(peakBits, math.Float32bits(sample)&magnitudeBits)
				energy += float64(sample) * float64(sample)
			}
			s.Peak[channel] = max(s.Peak[channel], float64(math.Float32frombits(peakBits)))
			energies[channel] += energy
		}
	}
	if !errors.Is(err, io.EOF) {
		return Summary{}, err
	}
	for channel, energy := range energies {
		s.RMS[channel] = math.Sqrt(energy / float64(r.frames))
	}
	s.Frames, s.Seconds = r.frames, float64(r.frames)/float64(r.Rate)
	s.Warnings = append([]string{}, r.Warnings()...) // never null in JSON
	return s, nil
}
