package soundfile

// At 22,050 Hz, go-mp3 takes a padded frame to be one byte shorter than it is at
// most bit rates, and decodes loud noise from there on. Such frames are therefore
// rewritten at the top bit rate without padding, a size that it gets right.
const (
	misjudgedRate   = 22050
	topBitRateIndex = 14
	topKilobits     = 160
)

// frameWidener keeps the bit reservoir: the end of the earlier frames' payload,
// where a frame's own data may begin.
type frameWidener struct {
	reservoir []byte
	widened   []byte
}

// payloadOffset is where a frame's header, checksum and side information end.
func (h mp3Header) payloadOffset() int { return h.sideInfoOffset() + h.sideInfoBytes() }

func (h mp3Header) sideInfoOffset() int { return 4 + 2*int(^h>>16&1) }

// keep copies a frame, which the look at the next one would overwrite.
func (w *frameWidener) keep(frame []byte) {
	const mostBorrowed = 255
	header := mp3HeaderAt(frame, 0)
	kept := copy(w.reservoir, w.reservoir[max(0, len(w.reservoir)-mostBorrowed):])
	w.reservoir = append(w.reservoir[:kept], frame[min(header.payloadOffset(), len(frame)):]...)
	header = header&^(15<<12|1<<9) | topBitRateIndex<<12
	w.widened = append(be.AppendUint32(w.widened[:0], uint32(header)), frame[4:]...)
	w.widened = append(w.widened, make([]byte, header.size())...)[:header.size()]
}

// widen returns the kept frame, ending with the bytes that the next one borrows.
func (w *frameWidener) widen(next []byte) []byte {
	if header := mp3HeaderAt(next, 0); header.isMP3() && len(next) > header.sideInfoOffset() {
		borrowed := min(int(next[header.sideInfoOffset()]), len(w.reservoir))
		copy(w.widened[len(w.widened)-borrowed:], w.reservoir[len(w.reservoir)-borrowed:])
	}
	return w.widened
}
