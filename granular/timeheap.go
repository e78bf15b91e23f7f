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

// dropThrough removes every frame up to and including last.
func (h *timeHeap) dropThrough(last int64) {
	frames := *h
	for len(frames) > 0 && frames[0] <= last {
		count := len(frames) - 1
		sinking, i := frames[count], 0
		for child := 1; child < count; child = 2*i + 1 {
			if child+1 < count && frames[child+1] < frames[child] {
				child++
			}
			if frames[child] >= sinking {
				break
			}
			frames[i], i = frames[child], child
		}
		frames[i], frames = sinking, frames[:count]
	}
	*h = frames
}
