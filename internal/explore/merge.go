package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chaosynth/chaosynth/internal/host/disk"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// shardName matches a shard's journal, and gives its search's id and the number of shards.
var shardName = regexp.MustCompile(`^([0-9a-f]+)-\d+-of-(\d+)` + regexp.QuoteMeta(journalSuffix) + `$`)

// Merge writes the finds of the shards in run.Dir, exactly as an unsharded
// search would. only, unless nil, picks among several searches there. count,
// unless 0, replaces the count that the shards were given.
func Merge(ctx context.Context, run Run, only *Search, count int) (*Result, error) {
	paths, err := shardPaths(run.Dir, only)
	if err != nil {
		return nil, err
	}
	var (
		first    header
		trials   []trial
		finished = map[int]bool{}
	)
	for _, path := range paths {
		r, err := readJournal(path)
		if err != nil {
			return nil, err
		}
		if r.length == 0 {
			continue
		}
		if first = cmp.Or(first, r.header); r.ID != first.ID || r.Shard.Of != first.Shard.Of {
			return nil, fmt.Errorf("%s belongs to another search; move it away", path)
		}
		if len(r.trials) == r.Shard.size(r.Search.Tries) && !finished[r.Shard.Index] {
			finished[r.Shard.Index] = true
			trials = append(trials, r.trials...)
		}
	}
	if first.Search == nil {
		return nil, errors.New("no shard has started; run them first")
	}
	if err := checkFinished(finished, first.Shard.Of); err != nil {
		return nil, err
	}
	search := first.Search
	search.Count = cmp.Or(count, search.Count)
	if search.Base, err = patch.Parse(disk.Files, first.Patch, "the patch in "+paths[0], run.Dir); err != nil {
		return nil, err
	}
	slices.SortFunc(trials, func(a, b trial) int { return a.Number - b.Number })
	return search.finish(ctx, run, trials)
}

// shardPaths lists the journals of the one sharded search in dir.
func shardPaths(dir string, only *Search) ([]string, error) {
	folder := filepath.Join(dir, journalFolder)
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var paths, searches []string
	wanted := ""
	if only != nil {
		only.adoptStored(dir)
		wanted = only.id()
	}
	for _, entry := range entries {
		if name := shardName.FindStringSubmatch(entry.Name()); name != nil && (only == nil || name[1] == wanted) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
			searches = append(searches, name[1]+"-*-of-"+name[2])
		}
	}
	slices.Sort(searches)
	switch searches = slices.Compact(searches); {
	case len(searches) == 0 && only != nil:
		return nil, fmt.Errorf("%s holds no shards of this search; give --merge the patch and flags that the shards had, or none", folder)
	case len(searches) == 0:
		return nil, fmt.Errorf("%s holds no shards; run --shard I/N with the same -o first", folder)
	case len(searches) > 1:
		return nil, fmt.Errorf("%s holds the shards of several searches (%s); give --merge the patch and flags of one, or move the others away", folder, strings.Join(searches, ", "))
	}
	return paths, nil
}

func checkFinished(finished map[int]bool, shards int) error {
	const mostNamed = 12
	var missing []string
	for index := 1; index <= shards; index++ {
		if !finished[index] {
			missing = append(missing, strconv.Itoa(index)+"/"+strconv.Itoa(shards))
		}
	}
	if len(missing) > mostNamed {
		missing = append(missing[:mostNamed], fmt.Sprintf("and %d more", len(missing)-mostNamed))
	}
	if len(missing) > 0 {
		return fmt.Errorf("these shards are missing or unfinished: %s; run them again, and each goes on from where it stopped", strings.Join(missing, ", "))
	}
	return nil
}
