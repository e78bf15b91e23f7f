package explore

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"image"
	"image/jpeg"
	"image/png"
	"slices"

	"golang.org/x/image/draw"

	"github.com/chaosynth/chaosynth/internal/automaton"
	"github.com/chaosynth/chaosynth/internal/explore/recipe"
	"github.com/chaosynth/chaosynth/internal/format/palette"
	"github.com/chaosynth/chaosynth/internal/patch"
)

//go:embed gallery.html
var galleryTemplate string

// spectrogramSize is in pixels: about twice what a card shows.
var spectrogramSize = image.Rect(0, 0, 704, 396)

// card is one find in the gallery.
type card struct {
	Rank                int
	Stem, Name, Summary string
	Grid, Spectrogram   template.URL // data URLs; Grid is empty without an automaton
	Seconds             float64
	Movement            recipe.Movement
	Distance            float64
	Settings            []patch.Setting // of the keys that vary
}

func (s *Search) newCard(rank int, stem string, f find, view *preview) (card, error) {
	c := card{
		Rank: rank, Stem: stem, Name: f.character.Name, Summary: f.character.Summary,
		Seconds: view.seconds, Movement: f.character.Movement, Distance: f.distance,
	}
	for _, table := range f.patch.Tables() {
		for _, param := range table.Params() {
			if slices.Contains(s.Varied, param.Key) && param != patch.Description.Param {
				c.Settings = append(c.Settings, patch.Setting{Key: param.Key, Value: f.patch.Text(param)})
			}
		}
	}
	var encoded bytes.Buffer
	small := image.NewRGBA(spectrogramSize)
	draw.BiLinear.Scale(small, small.Rect, view.spectrogram, view.spectrogram.Rect, draw.Src, nil)
	if err := jpeg.Encode(&encoded, small, &jpeg.Options{Quality: 82}); err != nil {
		return c, err
	}
	c.Spectrogram = dataURL("image/jpeg", encoded.Bytes())
	if !f.patch.UsesGrid() || view.cells.States == nil {
		return c, nil
	}
	encoded.Reset()
	err := png.Encode(&encoded, gridImage(view.cells, patch.GridStates.Int(f.patch), rank))
	c.Grid = dataURL("image/png", encoded.Bytes())
	return c, err
}

// gridImage colours cells. Neighbouring cards get different palettes, to be told apart at a glance.
func gridImage(cells automaton.Picture, states, rank int) *image.Paletted {
	names := []string{palette.Water, palette.Orchid, palette.Aurora, palette.Copper}
	colors, _ := palette.Named(names[(rank-1)%len(names)])
	return &image.Paletted{
		Pix: cells.States, Stride: cells.Stride, Rect: image.Rectangle{Max: cells.Size},
		Palette: palette.Indexed(palette.ForStates(colors, states)),
	}
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

// gallery returns the page, which needs only the sound files beside it.
func (s *Search) gallery(tally Tally, cards []card) ([]byte, error) {
	layout, err := template.New("gallery").Parse(galleryTemplate)
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = layout.Execute(&page, struct {
		*Search
		About                         string
		Seed                          int
		Cards                         []card
		Lively, Froze, Looped, Unison int
	}{s, patch.Description.Of(s.Base), patch.Seed.Int(s.Base), cards, tally[Lively], tally[Froze], tally[Looped], tally[Unison]})
	return page.Bytes(), err
}
