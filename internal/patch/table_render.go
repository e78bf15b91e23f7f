package patch

// The [render] table.
var (
	Render = declareTable(Table{Name: "render", Rank: 110, check: checkRender, Help: "What is done to a whole file. Playing ignores it."})

	RenderLoop = toggle(Param{Key: "render.loop", Default: "false", Change: Fixed,
		Help: "Make a loop without a seam, of exactly the duration."})
	RenderLoudness = number(Param{Key: "render.loudness", Default: `"off"`, Auto: "off", Change: Fixed, Unit: "LUFS", Min: -60, Max: -5,
		Help: "The file's integrated loudness."})
	RenderFadeIn = number(Param{Key: "render.fade_in", Default: `"0s"`, Change: Fixed, Unit: Seconds, Max: MaxSeconds,
		Help: "How long the file takes to fade in."})
	RenderFadeOut = number(Param{Key: "render.fade_out", Default: `"0s"`, Change: Fixed, Unit: Seconds, Max: MaxSeconds,
		Help: "How long it takes to fade out."})
)

func checkRender(p *Patch) error {
	for _, fade := range []Number{RenderFadeIn, RenderFadeOut} {
		if RenderLoop.Of(p) && fade.Value(p) > 0 {
			return p.wrong(fade.Param, "a loop has no ends to fade; set render.loop = false, or this to 0")
		}
	}
	return nil
}
