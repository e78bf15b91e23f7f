package main

import (
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

// The rows name keys as text, so this is what notices when one is renamed.
func TestEveryRowIsAValidPatch(t *testing.T) {
	rows, err := chooseRows("", 1)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for _, name := range []string{source, longSource} {
		if err := writeSource(name, 1); err != nil {
			t.Fatal(err)
		}
	}
	for _, r := range rows {
		for _, s := range r.sides() {
			var settings []patch.Setting
			for i, word := range s.command {
				if word == "--set" {
					key, value, _ := strings.Cut(s.command[i+1], "=")
					settings = append(settings, patch.Setting{Key: key, Value: value})
				}
			}
			if _, err := patch.Load(disk.Files, "", settings...); err != nil {
				t.Errorf("%s: %v", r.name, err)
			}
		}
	}
}

func TestMissingPeerIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	rows, err := chooseRows("bank", 1)
	if err != nil || len(rows) != 1 || rows[0].obstacle() != "csound is not installed" {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
	if _, err := chooseRows("bank,nothing", 1); err == nil {
		t.Error("an unknown row was accepted")
	}
}

func TestVerdictIsOnTheMedianOfPairs(t *testing.T) {
	o := outcome{row: row{figure: speedRatio, target: 5}}
	o.runs = [2][]usage{{{rate: 90}, {rate: 8}, {rate: 30}}, {{rate: 10}, {rate: 2}, {rate: 10}}}
	if median, least, greatest := o.figures(); median != 4 || least != 3 || greatest != 9 {
		t.Errorf("got %v (%v-%v), want 4 (3-9)", median, least, greatest)
	}
	if got := o.verdict(true); !strings.HasSuffix(got, "MISSED") {
		t.Errorf("4 against at least 5: %s", got)
	}
	if o.figure.isCeiling = true; !strings.HasSuffix(o.verdict(true), "met") {
		t.Errorf("4 against at most 5: %s", o.verdict(true))
	}
}

func TestAPeerMustDoItsWork(t *testing.T) {
	needs.Program(t, "csound")
	w, peer := &workspace{dir: t.TempDir()}, csound("bank", 0.1, scoreOf("bank.csd", 0.1), "bank.csd")
	if err := w.ready(t.Context(), peer); err != nil {
		t.Fatal(err)
	}
	if used, err := w.time(t.Context(), peer); err != nil || used.rate != 0.1/used.seconds {
		t.Errorf("got %+v, %v", used, err)
	}
	peer.sound = 1
	if _, err := w.time(t.Context(), peer); err == nil || !strings.Contains(err.Error(), "and not 1 s") {
		t.Errorf("a short file: %v", err)
	}
}
