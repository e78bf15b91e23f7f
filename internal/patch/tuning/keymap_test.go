package tuning

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestKeymapsGiveKeysTheirFrequencies(t *testing.T) {
	major := Scale{}
	for _, ratio := range []float64{9. / 8, 5. / 4, 4. / 3, 3. / 2, 5. / 3, 15. / 8, 2} {
		major = append(major, 1200*math.Log2(ratio))
	}
	for _, c := range []struct {
		name, file string
		want       map[int]string // Hz by key
	}{
		{"the white keys", "! a.kbm\n12\n0\n127\n60\n69\n440.0 ! Hz\n7\n\n0\nx\n1\nX\n2\n3\nx\n4\nx\n5\nx\n6\n",
			map[int]string{60: "264.0", 61: "none", 67: "396.0", 69: "440.0", 72: "528.0", 59: "247.5", 58: "none", 36: "66.0"}},
		{"linear", "0\n0\n127\n60\n60\n200\n0", map[int]string{60: "200.0", 64: "300.0", 67: "400.0", 59: "187.5", 53: "100.0"}},
		{"keys that are not retuned", "0\n60\n64\n60\n60\n200\n0", map[int]string{64: "300.0", 69: "440.0", 57: "220.0"}},
		{"left out at the end, and repeating at the period", "3\n0\n127\n60\n60\n200\n0\n0\n4", map[int]string{61: "300.0", 62: "none", 63: "400.0"}},
		{"a fifth as the octave, and degrees outside the scale", "3\n0\n127\n60\n60\n200\n4\n0\n-7\n11", map[int]string{61: "100.0", 62: "600.0", 63: "300.0", 66: "450.0"}},
	} {
		keymap, err := ParseKeymap(c.file)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		for key, want := range c.want {
			got := "none"
			if pitch, mapped := keymap.Pitch(major, key); mapped {
				got = fmt.Sprintf("%.1f", 440*math.Exp2((pitch-69)/12))
			}
			if got != want {
				t.Errorf("%s: key %d has %s Hz, want %s", c.name, key, got, want)
			}
		}
	}
}

func TestWrongKeymapsAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"":                                 "ends before the size",
		"a scale\n1\n2/1":                  "line 1",
		"9999999999999\n":                  "from 0 to 4096",
		"0\n0\n127\n60\n69":                "ends before the reference frequency",
		"0\n0\n127\n60\n69\n261,63\n0":     "line 6",
		"0\n0\n127\n60\n69\n1 000.0\n0":    "line 6",
		"0\n0\n127\n60\n69\n0\n0":          "line 6",
		"0\n0\n127\n60\n440.0\n0\n0":       "line 5",
		"0\n90\n20\n60\n69\n440\n0":        "lies above its last",
		"2\n0\n127\n60\n61\n440\n2\n0\nx":  "reference key, 61, is unmapped",
		"2\n0\n127\n60\n60\n440\n2\n0 1":   "line 8",
		"1\n0\n127\n60\n60\n440\n2\n0\n1 ": "more than the 1 keys",
	} {
		if _, err := ParseKeymap(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", file, err, want)
		}
	}
}
