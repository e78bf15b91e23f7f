package viewer

import "testing"

func TestPickingFromAMenuTypesTheChoice(t *testing.T) {
	p := newPlayer(t)
	p.toy.sections[1].Parameters[1].Menus = []Menu{{Choices: []string{"Eb", "F#"}}, {Choices: []string{"dorian", "lydian"}}}
	tuning := Value{Chosen: []string{"Eb", "dorian"}}
	for _, pick := range [][2]string{{"Eb", "F#"}, {"dorian", "lydian"}} {
		p.toy.values["particles.frequencies"] = tuning
		p.toy.frame.Revision++
		p.idle()
		p.click(pick[0])
		p.click(pick[1])
		p.told("text particles.frequencies "+pick[1], "end")
	}
}

func TestSliderShowsANoteValue(t *testing.T) {
	p := newPlayer(t)
	p.toy.values["grid.tick"] = Value{Number: 125, Text: `"1/16"`, NoteValue: "1/16"}
	p.idle()
	p.sees("1/16", true)
	p.sees("125 ms", false)
}
