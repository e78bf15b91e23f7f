package remote

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chaosynth/chaosynth/internal/host/osc"
	"github.com/chaosynth/chaosynth/internal/patch"
)

// oscGesture is the pause after which OSC changes begin a new step to undo.
const oscGesture = 500 * time.Millisecond

var errNoAddress = errors.New("no such address")

// A route is what one address does: it gives a setting, or it acts.
type route struct {
	address string
	table   *patch.Table // nil for a command
	setting func([]osc.Argument) (patch.Setting, error)
	act     func(*Remote, []osc.Argument) error
}

// takes reports whether a message is for the route. A pattern reaches only the
// tables that play, since setting a key of another would switch it on.
func (rt route) takes(m osc.Message, p *patch.Patch) bool {
	return m.Matches(rt.address) && (!m.IsPattern() || rt.table == nil || p.Plays(rt.table))
}

// routes has every key, action, layer and command.
var routes = sync.OnceValue(func() []route {
	all := commandRoutes()
	for _, table := range patch.Tables() {
		if table.Role != patch.Always {
			all = append(all, route{address: "/" + table.Name, table: table, act: func(r *Remote, arguments []osc.Argument) error {
				return r.editor.SetPresent(table.Name, isOn(arguments))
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
		rt := route{address: "/" + strings.ReplaceAll(param.Key, ".", "/"), table: table}
		if param.Kind == patch.ActionKind {
			rt.act = onPress(func(r *Remote) error { return r.editor.Press(param.Key) })
		} else {
			rt.setting = func(arguments []osc.Argument) (patch.Setting, error) { return settingFrom(param, arguments) }
		}
		all = append(all, rt)
	}
	return all
}

// ServeOSC acts on what comes to a server, until Close.
func (r *Remote) ServeOSC(server *osc.Server) {
	r.servesOSC.Store(true)
	var latest time.Time
	receive := func(messages []osc.Message) {
		if time.Since(latest) > oscGesture {
			r.editor.EndGesture()
		}
		latest = time.Now()
		r.ReceiveOSC(messages)
	}
	r.listeners.Go(func() { server.Serve(r.alive, receive, func(err error) { r.oscDrops.add(1, err) }) })
}

// ReceiveOSC acts on the messages of one bundle in order. Settings that follow
// each other are checked together and heard at the same frame.
func (r *Remote) ReceiveOSC(messages []osc.Message) {
	var settings []patch.Setting
	flush := func() {
		if len(settings) > 0 {
			if err := r.editor.Edit(settings...); err != nil {
				r.oscDrops.add(int64(len(settings)), err)
			}
		}
		settings = nil
	}
	var (
		p     *patch.Patch
		known []route
	)
	for _, message := range messages {
		if latest := r.editor.Patch(); latest != p { // an earlier message may have loaded another
			p, known = latest, routesOf(latest)
		}
		var err error
		taken := false
		for _, rt := range known {
			if !rt.takes(message, p) {
				continue
			}
			if taken = true; rt.act != nil {
				flush()
				err = cmp.Or(err, rt.act(r, message.Arguments))
			} else if setting, refusal := rt.setting(message.Arguments); refusal == nil {
				settings = append(settings, setting)
			} else {
				err = cmp.Or(err, refusal)
			}
		}
		if !taken {
			err = errNoAddress
		}
		if err != nil {
			r.oscDrops.add(1, fmt.Errorf("%s: %w", message.Address, err))
		}
	}
	flush()
}

// settingFrom gives a key a message's arguments. No text but a known word reaches a
// parameter that could take it for a file's name: numbers, choices and switches never do.
func settingFrom(param *patch.Param, arguments []osc.Argument) (patch.Setting, error) {
	switch {
	case len(arguments) == 0:
		return patch.Setting{}, errors.New("it needs a value")
	case len(arguments) == 1 && arguments[0].Kind == osc.Text:
		return textSetting(param, arguments[0].Text)
	}
	numbers, err := numbersOf(arguments, 1, len(arguments))
	switch {
	case err != nil:
		return patch.Setting{}, err
	case param.Kind == patch.TextKind && param.Unit == "" && param.Max == 0:
		return patch.Setting{}, errors.New("it takes no number")
	case len(numbers) > 1:
		return param.SetNumbers(numbers), nil
	case param.Kind == patch.SwitchKind:
		return param.SetSwitch(isOn(arguments)), nil
	case param.Kind == patch.ChoiceKind && numbers[0] >= 0 && numbers[0] < float64(len(param.Choices)):
		return param.SetString(param.Choices[int(numbers[0])]), nil
	}
	return param.SetNumber(numbers[0]), nil
}

func textSetting(param *patch.Param, text string) (patch.Setting, error) {
	if param.NamesNoFile(text) {
		return patch.Setting{Key: param.Key, Value: text}, nil
	}
	if slices.Contains(param.Choices, text) || patch.Quote(text) == param.Default {
		return param.SetString(text), nil
	}
	if name, ok := strings.CutPrefix(text, "preset:"); ok && param == param.Table().Source {
		_, err := patch.PresetText(name)
		return param.SetString(text), err
	}
	return patch.Setting{}, errors.New("over OSC it takes no free text, which could name a file")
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

// isOn is true but for a 0, or a word that means it.
func isOn(arguments []osc.Argument) bool {
	if len(arguments) == 0 {
		return true
	}
	first := arguments[0]
	return first.Number != 0 || first.Kind == osc.Text && !slices.Contains([]string{"false", "off", "no", "0", "0.0"}, strings.ToLower(strings.TrimSpace(first.Text)))
}

// onPress ignores the 0 that a button sends as it rises.
func onPress(act func(*Remote) error) func(*Remote, []osc.Argument) error {
	return func(r *Remote, arguments []osc.Argument) error {
		if !isOn(arguments) {
			return nil
		}
		return act(r)
	}
}
