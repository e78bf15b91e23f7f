package main

import (
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/engine/enginetest"
	"github.com/chaosynth/chaosynth/internal/testenv/needs"
	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

// shortened stands before the program on the PATH. It adds the flags that make each job take a moment.
const shortened = `#!/bin/sh
case "$1" in
render) set -- "$@" --set duration=0.3s ;;
play) set -- "$@" --no-window --duration 20ms ;;
bench) set -- "$@" --grid 60 --sizes 33x21 --time 1ms --repeats 1 --axes strong ;;
explore) case "$*" in *--merge*) set -- "$@" --count 1 ;; *) set -- "$@" --tries 48 --count 1 --set duration=2s ;; esac ;;
esac
exec "$REAL_CHAOSYNTH" "$@"
`

// deafSox gives sox a file in place of the microphone.
const deafSox = `#!/bin/sh
shift
exec "$REAL_SOX" cello.wav "$@"
`

var codeBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```")

func pages(t *testing.T) []string {
	docs, err := filepath.Glob(filepath.Join(needs.Root(t), "docs", "*.md"))
	if err != nil || len(docs) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return append(docs, filepath.Join(needs.Root(t), "README.md"))
}

func TestEveryCommandAndPatchInTheDocsRuns(t *testing.T) {
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			r := newReader(t)
			for _, block := range codeBlock.FindAllStringSubmatch(string(mustRead(t, page)), -1) {
				r.follow(block[1], block[2])
			}
		})
	}
}

func TestEveryExampleInTheHelpRuns(t *testing.T) {
	for _, command := range newRoot().Commands() {
		t.Run(command.Name(), func(t *testing.T) {
			t.Parallel()
			r := newReader(t)
			if command.Name() == "info" {
				r.run("chaosynth render -o liquid.wav")
			}
			r.follow("sh", command.Example)
		})
	}
}

func TestEveryLinkInTheDocsLeadsSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(string(mustRead(t, page)), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", ".") + `$`)
			if content := mustRead(t, target); link[2] != "" && !heading.Match(content) {
				t.Errorf("%s: %s has no heading %q", filepath.Base(page), link[1], link[2])
			}
		}
	}
}

// reader follows a page in a folder that holds only the files that the docs expect a user to have.
type reader struct {
	t         *testing.T
	dir       string
	variables []string
	hasServer bool
}

func newReader(t *testing.T) *reader {
	if testing.Short() {
		t.Skip("it starts the program many times")
	}
	needs.Program(t, "sh")
	r, shims := &reader{t: t, dir: t.TempDir()}, t.TempDir()
	sox, _ := exec.LookPath("sox") // asked for by the line that uses it
	r.variables = []string{
		"PATH=" + shims + string(os.PathListSeparator) + os.Getenv("PATH"), "HOME=" + shims, "PULSE_SERVER=unix:" + filepath.Join(shims, "none"),
		"REAL_CHAOSYNTH=" + needs.Program(t, "chaosynth"), "REAL_SOX=" + sox,
	}
	r.write(filepath.Join(shims, "chaosynth"), shortened)
	r.write(filepath.Join(shims, "sox"), deafSox)
	// Formats are told by content, so one WAV file of chirps serves under every name.
	path, err := strconv.Unquote(enginetest.WriteSound(t, 22050, 1.7, func(seconds float64) float64 {
		_, phase := math.Modf(seconds * 3)
		return 0.4 * math.Pow(math.Sin(math.Pi*phase), 8) * math.Sin(2*math.Pi*(6800*seconds+100*phase*phase))
	}))
	if err != nil {
		t.Fatal(err)
	}
	chirps := string(mustRead(t, path))
	for _, name := range []string{"bell.flac", "robin.ogg", "speech.wav", "water.wav", "stream.wav", "cello.wav"} {
		r.write(filepath.Join(r.dir, name), chirps)
	}
	r.write(filepath.Join(r.dir, "mine.toml"), "")
	r.write(filepath.Join(r.dir, "song.mid"), "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00\x0c\x00\x90\x3c\x64\x30\x80\x3c\x00\x00\xff\x2f\x00")
	return r
}

func (r *reader) write(path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		r.t.Fatal(err)
	}
}

func (r *reader) follow(language, code string) {
	switch language {
	case "sh":
		for line := range strings.Lines(code) {
			if line = strings.TrimSpace(line); !strings.HasPrefix(line, "go ") { // .ci/run runs those
				r.run(line)
			}
		}
	case "toml":
		r.play(code)
	case "python":
		r.write(filepath.Join(r.dir, "score.star"), code)
		r.play("template.chirp.file = 'robin.ogg'\nloop.flock.template = 'chirp'\nscript.main.file = 'score.star'")
	}
}

var namedTemplate = regexp.MustCompile(`templates/[\w-]+\.toml`)

// play renders a patch or template, once the templates that it names exist.
func (r *reader) play(code string) {
	if names := namedTemplate.FindAllString(code, -1); names != nil {
		r.run("chaosynth analyze robin.ogg -o .")
		for _, name := range names {
			r.run(fmt.Sprintf("test -e %s || cp templates/event-001.toml %[1]s", name))
		}
	}
	if strings.Contains(code, "\nkind = ") {
		r.write(filepath.Join(r.dir, "shown.toml"), code)
		code = "template.shown.file = 'shown.toml'"
	}
	r.write(filepath.Join(r.dir, "mine.toml"), code)
	r.run("chaosynth render mine.toml --input cello.wav -o patch.wav")
}

// run runs one line in a shell, with the servers that it needs.
func (r *reader) run(line string) {
	for _, program := range regexp.MustCompile(`^(sox|oscsend)\b|\bparallel\b`).FindAllString(line, -1) {
		needs.Program(r.t, program)
	}
	if strings.Contains(line, "chaosynth play") && !r.hasServer {
		r.variables, r.hasServer = append(r.variables, servers.StartSoundServer(r.t).Variable()), true
	}
	if strings.HasPrefix(line, "oscsend") {
		socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			r.t.Fatal(err)
		}
		defer socket.Close()
		line = strings.Replace(line, "9000", strconv.Itoa(socket.LocalAddr().(*net.UDPAddr).Port), 1)
	}
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), r.variables...)
	if output, err := cmd.CombinedOutput(); err != nil {
		r.t.Errorf("%s\n%v: %s", line, err, output)
	}
}
