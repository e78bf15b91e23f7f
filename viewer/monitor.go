package viewer

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"time"

	"github.com/chaosynth/chaosynth/internal/dsp/follower"
	"github.com/chaosynth/chaosynth/viewer/internal/canvas"
	"github.com/chaosynth/chaosynth/viewer/internal/spectrogram"
	"github.com/chaosynth/chaosynth/viewer/internal/theme"
)

const (
	mostMeters      = 16
	meterFloorDB    = -60
	meterWarmDB     = -12
	meterHotDB      = -3
	fallDBPerSecond = 26
	peakHold        = 1500 * time.Millisecond
	limiterHold     = 400 * time.Millisecond
	mostPitchMarks  = 256
)

var meterZones = [...]struct {
	fromDB, toDB float64
	ink          color.NRGBA
}{{meterFloorDB, meterWarmDB, theme.Good}, {meterWarmDB, meterHotDB, theme.Accent}, {meterHotDB, 0, theme.Danger}}

// monitor shows the sound itself: a spectrogram and a meter for each channel.
type monitor struct {
	spectrogram  spectrogram.Spectrogram
	meters       []meter
	limitingLeft time.Duration
}

// A meter rises at once and falls slowly.
type meter struct {
	level, levelDB, peakDB float64
	held                   time.Duration
}

func decibels(amplitude float64) float64 { return 20 * math.Log10(amplitude) }

func (m *meter) hear(peak float32, elapsed time.Duration) {
	m.level = follower.Peak(m.level, min(float64(peak), 1), fallDBPerSecond*elapsed.Seconds())
	m.levelDB = max(decibels(m.level), meterFloorDB)
	if m.held += min(elapsed, peakHold); m.levelDB >= m.peakDB || m.held >= peakHold {
		m.peakDB, m.held = m.levelDB, 0
	}
}

func (m *monitor) hear(frame *Frame, elapsed time.Duration) {
	m.spectrogram.Hear(frame.Samples, frame.RateHz)
	channels := min(len(frame.Peaks), mostMeters)
	for len(m.meters) < channels {
		m.meters = append(m.meters, meter{levelDB: meterFloorDB, peakDB: meterFloorDB})
	}
	m.meters = m.meters[:channels]
	for i := range m.meters {
		m.meters[i].hear(frame.Peaks[i], elapsed)
	}
	m.limitingLeft = either(frame.Limiting, limiterHold, max(m.limitingLeft-elapsed, 0))
}

func (m *monitor) show(w *window, area image.Rectangle) {
	pitch := either(len(m.meters) > 4, 4, 7) // from one meter to the next
	m.showMeters(w, canvas.CutRight(&area, max(len(m.meters), 2)*pitch-1), pitch)
	canvas.CutRight(&area, 4)
	showPitchMarks(w, canvas.CutRight(&area, 10))
	showFrequencyAxis(w, canvas.CutLeft(&area, 26))
	w.ui.Picture(area, m.spectrogram.Picture(area.Size(), &w.colors))
	if w.ui.Over(area) {
		frequencyHz := spectrogram.Frequency(float64(area.Max.Y-w.ui.Pointer.Y) / float64(area.Dy()))
		w.ui.Help = fmt.Sprintf("%s, %.0f Hz.\nThe sound of the last few seconds. The marks at its right are the partials now playing.", noteName(frequencyHz), frequencyHz)
	}
}

func frequencyY(area image.Rectangle, frequencyHz float64) int {
	return area.Max.Y - int(math.Round(spectrogram.Height(frequencyHz)*float64(area.Dy())))
}

var axisLabels = [...]struct {
	frequencyHz float64
	text        string
	major       bool
}{
	{50, "50", false}, {100, "100", true}, {200, "200", false}, {500, "500", false},
	{1000, "1k", true}, {2000, "2k", false}, {5000, "5k", false}, {10000, "10k", true},
}

func showFrequencyAxis(w *window, area image.Rectangle) {
	height := canvas.Small.Height()
	for _, label := range axisLabels {
		if label.major || area.Dy() > 200 {
			place := canvas.Box(area.Min.X, frequencyY(area, label.frequencyHz)-height/2, area.Dx()-5, height)
			w.ui.Text(place, label.text, canvas.Small, canvas.Right, theme.Quiet)
		}
	}
}

// showPitchMarks draws each sounding partial at its frequency, longer if louder.
func showPitchMarks(w *window, area image.Rectangle) {
	partials := w.frame.Partials
	soloing := anySolo(partials)
	w.ui.Within(area, func() {
		for i := 0; i < len(partials); i += len(partials)/mostPitchMarks + 1 {
			if p := partials[i]; p.Amplitude > 0 && p.FrequencyHz > 0 && !p.silenced(soloing) {
				length := min(max(int((decibels(p.Amplitude)+70)/5), 1), area.Dx()-2)
				w.ui.Fill(canvas.Box(area.Min.X+2, frequencyY(area, p.FrequencyHz)-1, length, 2), theme.Fade(theme.Text, 0.8))
			}
		}
	})
}

func (m *monitor) showMeters(w *window, area image.Rectangle, pitch int) {
	ui := &w.ui
	if ui.Over(area) {
		loudest := float64(meterFloorDB)
		for _, channel := range m.meters {
			loudest = max(loudest, channel.peakDB)
		}
		ui.Help = fmt.Sprintf("Peak %.1f dBFS.\nEach channel's level, from %d to 0 dBFS. The lamp above lights while the limiter holds the sound down.", loudest, meterFloorDB)
	}
	ui.Round(canvas.CutTop(&area, 6), 2, theme.Pick(m.limitingLeft > 0, theme.Danger, theme.Raised))
	canvas.CutTop(&area, 3)
	y := func(levelDB float64) int { return area.Min.Y + int(levelDB/meterFloorDB*float64(area.Dy())) }
	for i, channel := range m.meters {
		left := area.Min.X + i*pitch
		span := func(fromDB, toDB float64) image.Rectangle {
			return canvas.Box(left, y(toDB), pitch-1, y(fromDB)-y(toDB))
		}
		ui.Fill(span(meterFloorDB, 0), theme.Panel)
		for _, zone := range meterZones {
			ui.Fill(span(zone.fromDB, min(channel.levelDB, zone.toDB)), zone.ink)
		}
		if channel.peakDB > meterFloorDB+1 {
			ui.Fill(canvas.Box(left, y(channel.peakDB), pitch-1, 2), theme.Text)
		}
	}
}
