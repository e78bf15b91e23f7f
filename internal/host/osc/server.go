package osc

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sort"
	"strconv"
	"sync"
	"time"
)

const (
	maxPacketBytes = 1 << 16
	maxWaiting     = 1024    // packets that wait their turn
	maxWeight      = 2 << 20 // of the bundles that wait for their time
	maxMessages    = 1024    // in one bundle
	maxAhead       = time.Hour
	// restShare is how long the server rests for the time that it works, so
	// that a flood takes no more than a quarter of a core.
	restShare = 3
)

var (
	errFlood = errors.New("too much came at once")
	errAhead = errors.New("a bundle's time is more than an hour away")
)

// Resolve reads PORT, which is on loopback, or HOST:PORT.
func Resolve(address string) (*net.UDPAddr, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return nil, fmt.Errorf("%q is not allowed; it takes a port such as 9000, or an address and a port such as 0.0.0.0:9000", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.ResolveUDPAddr("udp", net.JoinHostPort(host, port))
}

// Dial opens a socket that sends to an address.
func Dial(to *net.UDPAddr) (net.Conn, error) {
	if to.Port == 0 {
		return nil, errors.New("nothing can be sent to port 0")
	}
	conn, err := net.DialUDP("udp", nil, to)
	if err != nil {
		return nil, err
	}
	// macOS refuses a packet larger than this buffer, which is 9216 bytes at first.
	_ = conn.SetWriteBuffer(4 * maxPacketBytes) // if that fails, so does the write of such a packet
	return conn, nil
}

// Server receives packets and hands on each bundle at its time.
type Server struct {
	conn      *net.UDPConn
	scheduled []Bundle // by time, then by arrival
	waiting   int      // weight of scheduled
}

// Listen opens a port, which Serve closes.
func Listen(address *net.UDPAddr) (*Server, error) {
	conn, err := net.ListenUDP("udp", address)
	return &Server{conn: conn}, err
}

// Address is where the server listens.
func (s *Server) Address() net.Addr { return s.conn.LocalAddr() }

// Serve calls receive for each bundle until ctx ends. It calls drop, from any
// goroutine, for each packet, bundle or message that is malformed or comes in a flood.
func (s *Server) Serve(ctx context.Context, receive func([]Message), drop func(error)) {
	packets := make(chan []byte, maxWaiting)
	var reading sync.WaitGroup
	reading.Go(func() { s.read(packets, drop) })
	defer reading.Wait()
	defer s.conn.Close()
	var owed time.Duration // rest
	for ctx.Err() == nil {
		var packet []byte
		select {
		case <-ctx.Done():
		case <-s.due():
		case packet = <-packets:
		}
		began := time.Now()
		if packet != nil {
			s.receive(packet, began, drop)
		}
		for ctx.Err() == nil && len(s.scheduled) > 0 && !s.scheduled[0].Time.After(time.Now()) {
			receive(s.scheduled[0].Messages)
			s.waiting -= weight(s.scheduled[0])
			s.scheduled = slices.Delete(s.scheduled, 0, 1)
		}
		const shortestRest, longestRest = 2 * time.Millisecond, 100 * time.Millisecond
		if owed += restShare * time.Since(began); owed > shortestRest {
			time.Sleep(min(owed, longestRest))
			owed = 0
		}
	}
}

func (s *Server) read(packets chan<- []byte, drop func(error)) {
	buffer := make([]byte, maxPacketBytes)
	for {
		n, err := s.conn.Read(buffer)
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			drop(err)
		case len(packets) == cap(packets):
			drop(errFlood)
		default:
			packets <- slices.Clone(buffer[:n])
		}
	}
}

// due fires when the first scheduled bundle is, and never if there is none.
func (s *Server) due() <-chan time.Time {
	if len(s.scheduled) == 0 {
		return nil
	}
	return time.After(time.Until(s.scheduled[0].Time))
}

func (s *Server) receive(packet []byte, now time.Time, drop func(error)) {
	p := parser{now: now}
	p.parse(packet)
	for _, fault := range p.faults {
		drop(fault)
	}
	for _, bundle := range p.bundles {
		if err := s.schedule(bundle, now); err != nil {
			drop(err)
		}
	}
}

func (s *Server) schedule(bundle Bundle, now time.Time) error {
	switch ahead := bundle.Time.Sub(now); {
	case len(bundle.Messages) > maxMessages, ahead > 0 && s.waiting+weight(bundle) > maxWeight:
		return errFlood
	case ahead > maxAhead:
		return errAhead
	case ahead < 0:
		bundle.Time = now
	}
	at := sort.Search(len(s.scheduled), func(i int) bool { return s.scheduled[i].Time.After(bundle.Time) })
	s.scheduled, s.waiting = slices.Insert(s.scheduled, at, bundle), s.waiting+weight(bundle)
	return nil
}

// weight is roughly a bundle's bytes in memory.
func weight(bundle Bundle) int {
	const overhead = 64
	bytes := overhead
	for _, message := range bundle.Messages {
		bytes += overhead + len(message.Address)
		for _, argument := range message.Arguments {
			bytes += overhead + len(argument.Text)
		}
	}
	return bytes
}
