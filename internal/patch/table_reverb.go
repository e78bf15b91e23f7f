package patch

// The [reverb] table.
var (
	Reverb = declareTable(Table{Name: "reverb", Role: Effect, Rank: 90, tail: reverbTail, Help: "A room around the mix, on every speaker."})

	ReverbMix = number(Param{Key: "reverb.mix", Default: "0.3", Max: 1,
		Help: "From the dry sound at 0 to the reverb alone at 1, at equal power."})
	ReverbDecay = number(Param{Key: "reverb.decay", Default: `"2.5s"`, Unit: Seconds, Min: 0.1, Max: 600, Slider: [2]float64{0.3, 30}, Log: true,
		Help: "The time in which low frequencies fall by 60 dB."})
	ReverbDamping = number(Param{Key: "reverb.damping", Default: "5000", Unit: Hertz, Min: 100, Max: 384_000, Slider: [2]float64{500, 20_000}, Log: true,
		Help: "The frequency that dies away twice as fast."})
	ReverbSize = number(Param{Key: "reverb.size", Default: "1", Min: 0.2, Max: 3, Log: true,
		Help: "Scales the time between echoes: 0.3 is a room and 1 a hall. Moving it bends the pitch of the tail."})
	ReverbPredelay = number(Param{Key: "reverb.predelay", Default: `"10ms"`, Unit: Seconds, Max: 0.5, Slider: [2]float64{0, 0.2},
		Help: "The wait before the reverb begins."})
	ReverbLowcut = number(Param{Key: "reverb.lowcut", Default: "60", Unit: Hertz, Min: 5, Max: 5000, Slider: [2]float64{20, 1000}, Log: true, Advanced: true,
		Help: "Keeps what is lower out of the reverb."})
	ReverbMotion = number(Param{Key: "reverb.motion", Default: "0.3", Max: 1, Advanced: true,
		Help: "How far the echoes drift, which keeps a long tail from ringing."})
)

func reverbTail(p *Patch) float64 {
	const diffusion = 1 // seconds, at the largest size
	_, decay := ReverbDecay.Bounds(p)
	return ReverbPredelay.Max + diffusion + 1.5*decay
}
