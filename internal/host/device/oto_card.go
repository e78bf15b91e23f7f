package device

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ebitengine/oto/v3"
)

const (
	// otoStep is the most frames handed over at once. Oto reads whenever its
	// buffer is short of full, so a large step would double the buffer.
	otoStep = 128
	// otoWaking is how long a card may take to begin, and otoPatience how much
	// longer than its buffer it may then ask for nothing before it counts as gone.
	otoWaking, otoPatience = 5 * time.Second, time.Second
)

var errNoCard = errors.New("no sound server or card answers")

// system is oto's context, of which a process can have only one.
var system struct {
	once    sync.Once
	context *oto.Context // nil if there is no card
}

// otoCard is the system's default output. Half of the buffer is the driver's and half is oto's.
type otoCard struct {
	config   Config
	player   *oto.Player
	packer   *packer
	dropouts *atomic.Int64

	room    chan []byte // from oto, to be filled
	filled  chan int
	closed  chan struct{}
	target  []byte
	stalled *time.Timer

	written int64
	latest  time.Time // of the last write
	full    bool      // oto's buffer has filled since it was last empty
	start   sharedTime
}

func openOtoCard(config Config, dropouts *atomic.Int64) (card, error) {
	if !mayHaveCard() {
		return nil, errNoCard
	}
	c := &otoCard{
		config: config, packer: newPacker(config.Layout, 2), dropouts: dropouts,
		room: make(chan []byte), filled: make(chan int), closed: make(chan struct{}),
	}
	system.once.Do(func() {
		quietALSA()
		made, ready, err := oto.NewContext(&oto.NewContextOptions{
			SampleRate: config.Rate, ChannelCount: c.packer.channels, Format: oto.FormatFloat32LE,
			BufferSize: config.Buffer / 2, ApplicationName: "Chaosynth",
		})
		if err == nil {
			<-ready
			system.context = made
		}
	})
	if system.context == nil || !c.wakes() {
		return nil, errNoCard
	}
	c.start.store(time.Now().Add(config.Buffer / 2))
	c.stalled = time.NewTimer(otoPatience)
	c.player = system.context.NewPlayer(c)
	c.player.SetBufferSize(c.bufferBytes())
	c.player.Play()
	return c, nil
}

// wakes reports whether the driver takes a frame of silence. Oto can be without an error and yet without a card.
func (c *otoCard) wakes() bool {
	probe := system.context.NewPlayer(bytes.NewReader(make([]byte, c.packer.frameBytes())))
	defer probe.Pause()
	probe.Play()
	for deadline := time.Now().Add(otoWaking); system.context.Err() == nil && time.Now().Before(deadline); time.Sleep(silentStep) {
		if !probe.IsPlaying() {
			return true
		}
	}
	return false
}

func (c *otoCard) bufferBytes() int {
	return (int(framesIn(c.config.Buffer/2, c.config.Rate)) + otoStep) * c.packer.frameBytes()
}

// Read is how oto asks for sound.
func (c *otoCard) Read(room []byte) (int, error) {
	select {
	case c.room <- room:
		return <-c.filled, nil
	case <-c.closed:
		return 0, io.EOF
	}
}

func (c *otoCard) await(ctx context.Context) (int, error) {
	c.stalled.Reset(otoPatience + c.config.Buffer)
	select {
	case c.target = <-c.room:
		return min(len(c.target)/c.packer.frameBytes(), otoStep), nil
	case <-c.stalled.C:
		c.dropouts.Add(1) // the card has gone, or this program was held up
		return 0, errLost
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

// write counts a dropout when oto's buffer is empty, or nothing was written
// for as long as both buffers last. Oto itself tells nobody.
func (c *otoCard) write(block [][]float32) error {
	waiting, now := c.player.BufferedSize(), time.Now()
	begun := c.written > framesIn(2*c.config.Buffer, c.config.Rate) // the driver's first gulp empties the buffer
	if c.full && waiting == 0 || begun && now.Sub(c.latest) > c.config.Buffer {
		c.full = false
		c.dropouts.Add(1)
	}
	c.latest = now
	size := copy(c.target, c.packer.pack(block))
	c.filled <- size
	c.written += int64(len(block[0]))
	if waiting+size >= c.bufferBytes() {
		c.full = begun
		c.start.store(time.Now().Add(c.config.Buffer - durationOf(c.written, c.config.Rate)))
	}
	return nil
}

func (c *otoCard) epoch() time.Time { return c.start.load() }

func (c *otoCard) close() {
	close(c.closed)
	c.stalled.Stop()
	c.player.Pause()
}
