// Package hints knows what the headers and status words of administration systems
// tend to mean, in many languages. It only ever decides whether to warn: no figure
// depends on it.
package hints

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Words is a vocabulary. An entry matches whole words, without regard to case or
// accents; a * at either end stands for more letters, and _ for a space.
type Words []string

func vocabulary(entries string) Words {
	var words Words
	for entry := range strings.FieldsSeq(entries) {
		start, end := " ", " "
		if strings.HasPrefix(entry, "*") {
			start = ""
		}
		if strings.HasSuffix(entry, "*") {
			end = ""
		}
		words = append(words, start+strings.TrimSpace(plain(entry))+end)
	}
	return words
}

// In reports whether a text has any of the words.
func (w Words) In(text string) bool {
	text = plain(text)
	return slices.ContainsFunc(w, func(word string) bool { return strings.Contains(text, word) })
}

// Fill reports whether every word of a text is one of the vocabularies'.
func Fill(text string, vocabularies ...Words) bool {
	all := slices.Concat(vocabularies...)
	return !slices.ContainsFunc(strings.Fields(plain(text)), func(word string) bool { return !all.In(word) })
}

// SaysNone reports whether a text says that there is no treaty, as "none", "n/a" and a dash do.
func SaysNone(text string) bool {
	return plain(text) == " n a " || Fill(text, No, Not, noTreaty) || Fill(text, Not, ceded) && Not.In(text)
}

var plainAnswers = [][]string{strings.Fields(plainYes), strings.Fields(plainNo)}

// SameAnswer reports whether two texts both plainly say yes, or both no. It does not allocate.
func SameAnswer(a, b string) bool {
	says := func(text string, answers []string) bool {
		return slices.ContainsFunc(answers, func(answer string) bool { return strings.EqualFold(answer, text) })
	}
	return slices.ContainsFunc(plainAnswers, func(answers []string) bool { return says(a, answers) && says(b, answers) })
}

// plain gives a text's words in lower case and without accents, each between
// spaces. PolicyStatus and POLICY_STATUS are both two words.
func plain(text string) string {
	words, last := []rune{' '}, ' '
	for _, r := range norm.NFD.String(text) {
		switch {
		case unicode.Is(unicode.Mn, r):
			continue
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			r = ' '
		case unicode.IsUpper(r) && unicode.IsLower(last):
			words = append(words, ' ')
		}
		if r != ' ' || last != ' ' {
			words = append(words, unicode.ToLower(r))
		}
		last = r
	}
	return strings.TrimRight(string(words), " ") + " "
}
