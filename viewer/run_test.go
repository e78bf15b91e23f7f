package viewer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"testing"
)

// showToy makes the test program open a window on a toy, since Run needs the
// main goroutine and a process to itself.
const showToy = "VIEWER_TEST_SHOW_TOY"

func TestMain(m *testing.M) {
	if os.Getenv(showToy) == "" {
		os.Exit(m.Run())
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := Run(ctx, newToy())
	stop()
	fmt.Printf("no display: %t, error: %v\n", errors.Is(err, ErrNoDisplay), err)
}
