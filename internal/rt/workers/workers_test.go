package workers

import (
	"sync"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"
)

func TestEveryTaskRunsOnce(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, workers := range []int{1, 2, 5} {
		pool := New(workers)
		for tasks := range 200 {
			runs := make([]int, tasks)
			pool.Run(tasks, func(task, _ int) { runs[task]++ })
			for task, n := range runs {
				if n != 1 {
					t.Fatalf("%d workers ran task %d of %d %d times", workers, task, tasks, n)
				}
			}
		}
		pool.Close()
	}
}

func TestOthersTakeOverTheShareOfAStalledWorker(t *testing.T) {
	const tasks = 30
	pool := New(3)
	defer pool.Close()
	var others sync.WaitGroup
	others.Add(tasks - 1)
	var done atomic.Int32
	pool.Run(tasks, func(task, _ int) {
		if task == 0 {
			others.Wait()
		} else {
			defer others.Done()
		}
		done.Add(1)
	})
	if done.Load() != tasks {
		t.Errorf("%d of %d tasks ran", done.Load(), tasks)
	}
}

func TestABegunJobRunsWithoutItsCaller(t *testing.T) {
	pool := New(2)
	defer pool.Close()
	ran := make(chan int, 3)
	pool.Begin(cap(ran), func(_, worker int) { ran <- worker })
	for range cap(ran) {
		if worker := <-ran; worker != 1 {
			t.Errorf("worker %d ran a task", worker)
		}
	}
	pool.Wait()
}
