package instrument

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// oscGesture is the pause after which OSC changes begin a new step to undo.
const oscGesture = 500 * time.Millisecond

// A route is what one address does: it gives a setting, or it acts.
type route struct {
	address string
	setting func([]osc.Argument) (patch.Setting, error)
	act     func(*Instrument, []osc.Argument) error
}

// routes has every key, action, layer and command.
var routes = sync.OnceValue(func() []route {
	all := commandRoutes()
	for _, table := range patch.Tables() {
		if table.Role != patch.Always {
			all = append(all, route{address: "/" + table.Name, act: func(in *Instrument, arguments []osc.Argument) error {
				return in.SetSection(table.Name, isOn(arguments))
			}})
		}
		all = appendRoutes(all, table)
	}
	return all
})

// routesOf adds the keys of a patch's named tables to routes.
func routesOf(p *patch.Patch) []route {
	all := slices.Clip(routes())
	for _, table := range p.NamedTables() {
		all = appendRoutes(all, table)
	}
	return all
}

func appendRoutes(all []route, table *patch.Table) []route {
	for _, param := range table.Params() {
		r := route{address: "/" + strings.ReplaceAll(param.Key, ".", "/")}
		if param.Kind == patch.ActionKind {
			r.act = onPress(func(in *Instrument) error { return in.Press(param.Key) })
		} else {
			r.setting = func(arguments []osc.Argument) (patch.Setting, error) {
				value, err := spellArguments(param, arguments)
				return patch.Setting{Key: param.Key, Value: value}, err
			}
		}
		all = append(all, r)
	}
	return all
}

// ServeOSC obeys what comes to a server, until the instrument is closed.
func (in *Instrument) ServeOSC(server *osc.Server) {
	var latest time.Time
	receive := func(messages []osc.Message) {
		if time.Since(latest) > oscGesture {
			in.EndGesture()
		}
		latest = time.Now()
		in.ReceiveOSC(messages)
	}
	in.chores.Go(func() { server.Serve(in.alive, receive, func(err error) { in.oscDrops.add(1, err) }) })
}

// ReceiveOSC obeys the messages of one bundle in order. Settings that follow
// each other are checked together and heard at the same frame.
func (in *Instrument) ReceiveOSC(messages []osc.Message) {
	var settings []patch.Setting
	flush := func() {
		if len(settings) > 0 {
			if err := in.edit(settings...); err != nil {
				in.oscDrops.add(int64(len(settings)), err)
			}
		}
		settings = nil
	}
	known := routesOf(in.Patch())
	for _, message := range messages {
		err := errors.New("no such address")
		for _, r := range known {
			switch {
			case !message.Matches(r.address):
			case r.act != nil:
				flush()
				err = r.act(in, message.Arguments)
			default:
				var setting patch.Setting
				if setting, err = r.setting(message.Arguments); err == nil {
					settings = append(settings, setting)
				}
			}
		}
		if err != nil {
			in.oscDrops.add(1, fmt.Errorf("%s: %w", message.Address, err))
		}
	}
	flush()
}

// spellArguments writes a value as TOML. No text but a known word reaches a
// parameter that could take it for a file's name: numbers, choices and switches never do.
func spellArguments(param *patch.Param, arguments []osc.Argument) (string, error) {
	switch {
	case len(arguments) == 0:
		return "", errors.New("it needs a value")
	case len(arguments) == 1 && arguments[0].Kind == osc.Text:
		return spellText(param, arguments[0].Text)
	}
	numbers, err := numbersOf(arguments, 1, len(arguments))
	switch {
	case err != nil:
		return "", err
	case param.Kind == patch.TextKind && param.Unit == "" && param.Max == 0:
		return "", errors.New("it takes no number")
	case len(numbers) > 1:
		return param.FormatList(numbers), nil
	case param.Kind == patch.SwitchKind:
		return strconv.FormatBool(isOn(arguments)), nil
	case param.Kind == patch.ChoiceKind && numbers[0] >= 0 && numbers[0] < float64(len(param.Choices)):
		return patch.Quote(param.Choices[int(numbers[0])]), nil
	}
	return param.Format(numbers[0]), nil
}

func spellText(param *patch.Param, text string) (string, error) {
	if param.Kind != patch.TextKind {
		return text, nil
	}
	if slices.Contains(param.Choices, text) || patch.Quote(text) == param.Default {
		return patch.Quote(text), nil
	}
	if name, ok := strings.CutPrefix(text, "preset:"); ok && param.Name() == "source" {
		_, err := patch.PresetText(name)
		return patch.Quote(text), err
	}
	return "", errors.New("over OSC it takes no free text, which could name a file")
}

// numbersOf returns from least to most arguments that are all numbers.
func numbersOf(arguments []osc.Argument, least, most int) ([]float64, error) {
	if len(arguments) < least || len(arguments) > most {
		return nil, fmt.Errorf("it has %d arguments, and takes %d to %d", len(arguments), least, most)
	}
	numbers := make([]float64, len(arguments))
	for i, argument := range arguments {
		if argument.Kind == osc.Text {
			return nil, fmt.Errorf("argument %d must be a number", i+1)
		}
		numbers[i] = argument.Number
	}
	return numbers, nil
}

// isOn is true but for a 0 or false.
func isOn(arguments []osc.Argument) bool {
	if len(arguments) == 0 {
		return true
	}
	first := arguments[0]
	return first.Number != 0 || first.Kind == osc.Text && first.Text != "false" && first.Text != "0"
}

// onPress ignores the 0 that a button sends as it rises.
func onPress(act func(*Instrument) error) func(*Instrument, []osc.Argument) error {
	return func(in *Instrument, arguments []osc.Argument) error {
		if !isOn(arguments) {
			return nil
		}
		return act(in)
	}
}
