package remote

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
)

// reportInterval is the least time between two reports of dropped messages.
const reportInterval = 5 * time.Second

// drops counts the messages of one protocol that were not acted on.
type drops struct {
	count  atomic.Int64
	mu     sync.Mutex
	reason error // the latest
	told   int64
	toldAt time.Time
}

func (d *drops) add(count int64, reason error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.count.Add(count)
	d.reason = reason
}

// news returns a sentence if more were dropped since the last, and that was at least patience ago.
func (d *drops) news(protocol string, patience time.Duration) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.count.Load() == d.told || time.Since(d.toldAt) < patience {
		return ""
	}
	d.told, d.toldAt = d.count.Load(), time.Now()
	const longest = 200 // the reason can quote the sender
	return fmt.Sprintf("%s messages dropped: %d; the last: %.*s", protocol, d.told, longest, printable(d.reason.Error()))
}

// Dropped counts the OSC and MIDI messages that were malformed, refused or too many.
func (r *Remote) Dropped() (osc, midi int64) {
	return r.oscDrops.count.Load(), r.midiDrops.count.Load()
}

// ReportDrops tells the player of new drops, if that has not been done lately.
func (r *Remote) ReportDrops() { r.reportDrops(reportInterval) }

func (r *Remote) reportDrops(patience time.Duration) {
	for _, news := range []string{r.oscDrops.news("OSC", patience), r.midiDrops.news("MIDI", patience)} {
		if news != "" {
			r.notices.Warn(news)
		}
	}
}

// printable keeps a sender's text from steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
