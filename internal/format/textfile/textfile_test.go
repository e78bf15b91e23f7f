package textfile

import (
	"errors"
	"testing"
)

func TestDecodeTakesWhatEditorsSave(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":             "aé\nb",
		"UTF-8 with a mark": "\xef\xbb\xbfaé\nb",
		"CRLF":              "aé\r\nb",
		"CR":                "aé\rb",
		"Windows-1252":      "a\xe9\r\nb",
		"UTF-16LE":          "\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\xe9\x00\n\x00b",
		"UTF-16LE, no mark": "a\x00\xe9\x00\n\x00b\x00",
		"UTF-32LE":          "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		if text, err := Decode([]byte(data)); text != "aé\nb" || err != nil {
			t.Errorf("%s: %q, %v", name, text, err)
		}
	}
	if _, err := Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\r")); !errors.Is(err, ErrNotText) {
		t.Errorf("a PNG gives %v", err)
	}
}
