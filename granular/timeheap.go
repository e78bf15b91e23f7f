package granular

// timeHeap is a binary heap of frames, the earliest first. Unlike
// container/heap it does not allocate.
type timeHeap []int64

func (h *timeHeap) push(frame int64) {
	*h = append(*h, frame)
	frames := *h
	i := len(frames) - 1
	for ; i > 0 && frames[(i-1)/2] > frame; i = (i - 1) / 2 {
		frames[i] = frames[(i-1)/2]
	}
	frames[i] = frame
}

// replaceFirst puts frame in place of the earliest.
func (h timeHeap) replaceFirst(frame int64) {
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		// The sign bit picks the earlier child without a branch to mispredict.
		child += int(uint64(h[min(child+1, len(h)-1)]-h[child]) >> 63)
		if h[child] >= frame {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = frame
}

func (h *timeHeap) dropFirst() {
	last := len(*h) - 1
	h.replaceFirst((*h)[last])
	*h = (*h)[:last]
}

// dropThrough removes every frame up to and including last.
func (h *timeHeap) dropThrough(last int64) {
	for len(*h) > 0 && (*h)[0] <= last {
		h.dropFirst()
	}
}
