package instrument

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chaosynth/chaosynth/internal/testenv/servers"
)

func TestReloadingFollowsThePathWhereverItLeads(t *testing.T) {
	b := newBench(t, twoSines)
	at := func(name string) string { return filepath.Join(b.options.Folder, name) }
	save := func(name, hz string) {
		b.must(os.MkdirAll(filepath.Dir(at(name)), 0o777))
		b.file(name, strings.Replace(twoSines, "200", hz, 1))
	}
	await := func(hz string) { servers.Await(t, hz, func() bool { return b.text("particles.frequencies") == hz }) }
	save("one/live.toml", "200")
	if err := os.Symlink("one", at("link")); err != nil {
		t.Skip(err)
	}
	b.must(b.Open(at("link/live.toml")))
	save("one/live.toml", "210")
	await("210")

	b.must(os.RemoveAll(at("one")))
	save("one/live.toml", "220")
	await("220")

	save("two/live.toml", "230")
	b.must(errors.Join(os.Remove(at("link")), os.Symlink("two", at("link"))))
	await("230")
	save("two/live.toml", "240")
	await("240")

	save("three/other.toml", "250")
	b.must(errors.Join(os.Remove(at("two/live.toml")), os.Symlink(at("three/other.toml"), at("two/live.toml"))))
	await("250")
	save("three/other.toml", "260")
	await("260")
}
