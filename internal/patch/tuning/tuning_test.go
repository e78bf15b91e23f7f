package tuning

import (
	"fmt"
	"strings"
	"testing"
)

func TestFrequencies(t *testing.T) {
	for _, c := range []struct {
		tuning Tuning
		want   string
	}{
		{Tuning{From: 100, To: 1600}, "[100.0 200.0 400.0 800.0 1600.0]"},
		{Tuning{From: 1600, To: 100}, "[1600.0 800.0 400.0 200.0 100.0]"},
		{Tuning{From: 100, Scale: Scale{701.955, 1200}}, "[100.0 150.0 200.0 300.0 400.0]"},
		{Tuning{From: 100, To: 200, Scale: Scale{701.955, 1200}}, "[100.0 100.0 150.0 150.0 200.0]"},
	} {
		if got, err := c.tuning.Frequencies(5); fmt.Sprintf("%.1f", got) != c.want || err != nil {
			t.Errorf("%+v: %.1f, %v", c.tuning, got, err)
		}
	}
	if _, err := (Tuning{From: 100, Scale: Scale{1200}}).Frequencies(40); err == nil {
		t.Error("40 octaves were accepted")
	}
}

func TestParseNote(t *testing.T) {
	for name, want := range map[string]string{"A4": "440.00", "c4": "261.63", "F#2": "92.50", "Bb3": "233.08", "bb3": "233.08", "C-1": "8.18", "A4+100c": "466.16", "H4": "0.00"} {
		if hz, _ := ParseNote(name); fmt.Sprintf("%.2f", hz) != want {
			t.Errorf("%s is %.2f Hz, want %s", name, hz, want)
		}
	}
}

func TestParseScala(t *testing.T) {
	scale, err := ParseScala("! a.scl\n!\n\n 5\n!\n 100.0 C#\n408.\n\t3/2 ! fifth\n-5.0 cents\n2 C\nignored\n")
	if got := fmt.Sprintf("%.1f", scale); got != "[100.0 408.0 702.0 -5.0 1200.0]" || err != nil {
		t.Errorf("%s, %v", got, err)
	}
	for _, remark := range []string{" C", " = 1200.0", " 1200.000", " -- octave", " // octave", ": octave", "!1/1"} {
		if scale, err := ParseScala("name\n1\n2" + remark); err != nil || scale[0] != 1200 {
			t.Errorf("2%s: %v, %v", remark, scale, err)
		}
	}
	for text, want := range map[string]string{
		"name\n2\n701,955\n2/1": "line 3", "name\n1\n-3/2": "line 3", "name\n1\n3/0": "line 3",
		"name\n1\n1 200.0": "line 3", "name\n1\n1\u202f200.0": "line 3", "name\n1\n1'200.0": "line 3", "name\n1\n1.2e3": "line 3", "name\n1\n7\\12": "line 3",
		"name\n1\n3:2": "line 3", "name\n1\n3⁄2": "line 3", "name\n1\n700 cents": "line 3", "name\n1\n700c": "line 3", "name\n2\n1/1\n3/2\n2/1": "leave out the 1/1",
		"name\nmany": "line 2", "name\n3\n2/1": "announces 3 notes and lists 1", "": "number of notes",
	} {
		if _, err := ParseScala(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}
