package home

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func edited(name string) State { return State{Name: name, Patch: "seed = 2", Unsaved: true} }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func anyState(*State) error { return nil }

func names(f Folder) (names []string) {
	for _, path := range f.StateFiles() {
		if s, err := ReadState(path); err == nil {
			names = append(names, s.Name)
		}
	}
	return slices.Sorted(slices.Values(names))
}

func TestAStateThatCannotBeReadIsPassedOverAndLeftAlone(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "damaged",
		`{"version": 1, "patch": "s`: "damaged",
		`{"version": 1, "patch": "seed = 1", "cells": {"width": 0}}`: "damaged",
		`{"version": 2, "patch": {}}`:                                "newer Chaosynth",
	} {
		f := Folder{Path: t.TempDir()}
		must(t, f.NewWriter(nil).Write(edited("good")))
		bad := filepath.Join(f.Path, "states", "bad.state")
		must(t, os.WriteFile(bad, []byte(text), 0o600))
		must(t, os.Chtimes(bad, time.Time{}, time.Now().Add(time.Minute)))
		s, err := f.Latest(anyState)
		if s == nil || s.Name != "good" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v and %v", text, s, err)
		}
		must(t, f.NewWriter(s).Write(edited("next")))
		if kept, err := os.ReadFile(bad); err != nil || string(kept) != text {
			t.Errorf("%q became %q: %v", text, kept, err)
		}
	}
}

func TestTwoWindowsKeepBothStates(t *testing.T) {
	f := Folder{Path: t.TempDir()}
	first, second := f.NewWriter(nil), f.NewWriter(nil)
	must(t, first.Write(edited("a")))
	must(t, second.Write(edited("b")))
	must(t, os.Chtimes(second.file, time.Time{}, time.Now().Add(-time.Second)))
	must(t, os.Chtimes(first.file, time.Time{}, time.Now().Add(-time.Minute)))
	first.Close()
	if s, _ := f.Latest(anyState); s.Name != "a" || !slices.Equal(names(f), []string{"a", "b"}) {
		t.Errorf("the latest is %s of %v, want the one that closed last", s.Name, names(f))
	}
}

func TestWorkThatIsLeftStaysUntilThirtyFollowIt(t *testing.T) {
	f := Folder{Path: t.TempDir()}
	w := f.NewWriter(nil)
	must(t, w.Write(edited("mine")))
	for _, preset := range []string{"glass", "surf"} {
		must(t, w.Write(State{Name: preset, Patch: "seed = 1"}))
	}
	if got := names(f); !slices.Equal(got, []string{"mine", "surf"}) {
		t.Errorf("the states are %v", got)
	}
	s, _ := ReadState(w.file)
	if must(t, f.NewWriter(s).Write(*s)); len(names(f)) != 2 {
		t.Errorf("a start that changed nothing left %v", names(f))
	}
	for i := range keptStates + 5 {
		must(t, w.Write(edited(fmt.Sprint(i))))
	}
	if len(names(f)) != keptStates {
		t.Errorf("%d states are kept", len(names(f)))
	}
}

func TestAHomeThatCannotBeWrittenUsesTheSpareFolder(t *testing.T) {
	f := Folder{Path: filepath.Join(os.DevNull, "chaosynth"), Spare: filepath.Join(t.TempDir(), "spare")}
	if warning := f.NewWriter(nil).Write(edited("mine")); warning == nil || !strings.Contains(warning.Error(), f.Spare) {
		t.Errorf("the warning is %v", warning)
	}
	if s, err := f.Latest(anyState); s == nil || s.Name != "mine" {
		t.Errorf("it came back to %v: %v", s, err)
	}
	f.Spare = f.Path
	if warning := f.NewWriter(nil).Write(edited("mine")); warning == nil || !strings.Contains(warning.Error(), "cannot be kept") {
		t.Errorf("with no folder at all the warning is %v", warning)
	}
}
