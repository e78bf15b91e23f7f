package ring

import (
	"runtime"
	"testing"
)

func TestItemsCrossGoroutinesInOrder(t *testing.T) {
	const count = 6000
	q := New[int](7)
	go func() {
		for i := 0; i < count; i += 4 {
			for !q.Push(i) {
				runtime.Gosched()
			}
			for !q.Write([]int{i + 1, i + 2, i + 3}) {
				runtime.Gosched()
			}
		}
	}()
	var got []int
	for buffer := make([]int, 5); len(got) < count; runtime.Gosched() {
		if item, ok := q.Pop(); ok {
			got = append(got, item)
		}
		got = append(got, buffer[:q.Read(buffer)]...)
	}
	for i, item := range got {
		if item != i {
			t.Fatalf("item %d is %d", i, item)
		}
	}
}
