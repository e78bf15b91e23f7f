package widget

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Layout gives the character that the player's keyboard has in each place.
// A place is named by its character on a US keyboard. Both are in lower case.
type Layout map[Key]Key

// Label returns the character in a place.
func (l Layout) Label(place Key) Key {
	if label := l[place]; label != "" {
		return label
	}
	return place
}

// Latin returns the place of a letter of another alphabet, such as "x" for the
// Russian "ч", so that shortcuts work in any layout. Other keys are returned as they are.
func (l Layout) Latin(key Key) Key {
	letter, size := utf8.DecodeRuneInString(string(key))
	if size < len(key) || !unicode.In(letter, unicode.Letter, unicode.Mark) || unicode.Is(unicode.Latin, letter) {
		return key
	}
	for place, label := range l {
		if string(label) == strings.ToLower(string(key)) {
			return place
		}
	}
	return key
}
