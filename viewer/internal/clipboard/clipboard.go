// Package clipboard exchanges text with other programs.
package clipboard

import (
	"time"

	"github.com/atotto/clipboard"
)

// patience is how long the window waits for the program that holds the text.
const patience = time.Second

// System is the system's clipboard. On Linux and BSD it needs xclip, xsel or wl-clipboard.
type System struct{}

// Copy offers text to other programs, if it can.
func (System) Copy(text string) {
	within(func() (string, error) { return "", clipboard.WriteAll(text) })
}

// Paste returns the text on offer, and false if there is none or it cannot be reached.
func (System) Paste() (text string, ok bool) { return within(clipboard.ReadAll) }

func within(call func() (string, error)) (text string, ok bool) {
	answer := make(chan string, 1)
	go func() {
		defer close(answer)
		if text, err := call(); err == nil {
			answer <- text
		}
	}()
	select {
	case text, ok = <-answer:
	case <-time.After(patience):
	}
	return text, ok
}
