package team

import (
	"testing"

	"go.uber.org/goleak"
)

func TestEveryTaskRunsOnce(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, workers := range []int{1, 2, 5} {
		team := New(workers)
		for tasks := range 200 {
			runs := make([]int, tasks)
			team.Run(tasks, func(task, _ int) { runs[task]++ })
			for task, n := range runs {
				if n != 1 {
					t.Fatalf("%d workers ran task %d of %d %d times", workers, task, tasks, n)
				}
			}
		}
		team.Close()
	}
}
