package chaosynth_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

const module = "github.com/chaosynth/chaosynth"

// dependencies returns the imports of each of our packages that a package needs, itself among them.
func dependencies(t *testing.T, of string) map[string][]string {
	t.Helper()
	listing, err := exec.Command(needs.Program(t, "go"), "list", "-deps", "-f", "{{.ImportPath}} {{join .Imports \" \"}}", of).Output()
	must(t, err)
	imports := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		if fields := strings.Fields(line); strings.HasPrefix(fields[0], module) {
			imports["."+strings.TrimPrefix(fields[0], module)] = fields[1:]
		}
	}
	return imports
}

func TestPackagesKeepToTheirSide(t *testing.T) {
	for of, forbidden := range map[string]string{
		".":                      `ebiten|ebitengine|jfreymuth|cobra|pflag|/viewer|/internal/app/`,
		"./internal/engine/take": `^(os|os/.*|net|syscall)$|/internal/host/|/internal/app/`,
		"./internal/app/remote":  `ebiten|/viewer`,
	} {
		for importer, imports := range dependencies(t, of) {
			if i := slices.IndexFunc(imports, regexp.MustCompile(forbidden).MatchString); i >= 0 {
				t.Errorf("%s needs %s, which imports %s", of, importer, imports[i])
			}
		}
	}
}

func TestTheEngineReadsNoClockAndNamesNoFlag(t *testing.T) {
	forbidden := regexp.MustCompile("time\\.(Now|Since|Until|After|Tick|Sleep|New)|\"[^\"\n]*[ '](--[a-z]+|`chaosynth )")
	for folder := range dependencies(t, "./internal/engine/take") {
		sources, err := filepath.Glob(filepath.Join(folder, "*.go"))
		must(t, err)
		for _, source := range sources {
			// A worker times how long it stays awake, which changes no sample.
			if strings.HasSuffix(source, "_test.go") || folder == "./internal/rt/workers" {
				continue
			}
			text, err := os.ReadFile(source)
			must(t, err)
			if found := forbidden.Find(text); found != nil {
				t.Errorf("%s has %s", source, found)
			}
		}
	}
}
