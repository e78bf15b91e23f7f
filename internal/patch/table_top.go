package patch

import (
	"regexp"
	"strconv"
)

// MaxSeconds is the longest render.
const MaxSeconds = 24 * 60 * 60

// The top level of a patch.
var (
	Top = declareTable(Table{Help: "The patch as a whole.", check: checkDuration})

	Description = text(Param{Key: "description", Default: `""`, Advanced: true,
		Help: "What the patch sounds like."})
	Seed = number(Param{Key: "seed", Default: "1", Change: Rebuild, Max: 1<<53 - 1, Slider: [2]float64{1, 1000}, Whole: true,
		Help: "Every random choice comes from it: same seed, same sound."})
	Tempo = number(Param{Key: "tempo", Default: "120", Change: Stepped, Unit: "bpm", Min: 1, Max: 1000, Slider: [2]float64{30, 300}, Log: true,
		Help: `The tempo of every time that is written as a note value, such as "1/16", "1/8t" or "2 bars".`})
	Duration = declare(Param{Key: "duration", Default: `"30s"`, Change: Fixed, Kind: TextKind,
		Allowed: `a time with its unit, 1ms to 24h, or a count as in "100 ticks"`,
		Help:    "The length of a render."}, decodeLength)
)

// Length is a time or a number of ticks; the other is 0.
type Length struct {
	Seconds float64
	Ticks   int64
}

var tickCount = regexp.MustCompile(`^(\d{1,12}) *ticks?$`)

func decodeLength(param *Param, n *node, _ origin) (Length, error) {
	var length Length
	if count := tickCount.FindStringSubmatch(n.text); count != nil {
		length.Ticks, _ = strconv.ParseInt(count[1], 10, 64) // twelve digits fit
	} else {
		length.Seconds, _ = part(Seconds, 0.001, MaxSeconds).scalar(n) // 0 if refused
	}
	if length == (Length{}) {
		return length, param.refuse(n)
	}
	return length, nil
}

// SetDuration gives the length of a render in seconds.
func SetDuration(seconds float64) Setting {
	return Setting{Key: Duration.Key, typed: moment.numberNode(seconds)}
}

func checkDuration(p *Patch) error {
	ticks := Duration.Of(p).Ticks
	if _, longest := GridTick.Bounds(p); float64(ticks)*longest > MaxSeconds {
		return p.wrong(Duration.Param, "%d ticks of %s pass the limit of 24h", ticks, GridTick.spell(longest))
	}
	return nil
}
