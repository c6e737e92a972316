// Package parse is the one place where text becomes a number, a date or a name
// to compare. Text that can be read in two ways is an error, never a guess;
// [Evidence] gathers what the rest of a column says about the right way.
package parse

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Trim removes spaces of every kind, visible or not, from both ends.
func Trim(text string) string {
	if text == "" || isVisibleASCII(text[0]) && isVisibleASCII(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) })
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }

// isInvisible reports the marks that come along when text is pasted from a web
// page: zero-width spaces, direction marks, soft hyphens and byte order marks.
func isInvisible(r rune) bool { return r >= 0xAD && unicode.Is(unicode.Cf, r) }

// Fold gives the form in which names are compared: lower case, with each run of
// spaces, line breaks and underscores as one space, and none at the ends. So
// "Sum_Assured " and "sum assured" are the same name. So are those that differ
// only in their Unicode form: an accent as a mark of its own, full-width letters,
// ligatures, and typographic hyphens and apostrophes. It allocates only if the
// name is not lower-case ASCII.
func Fold(name string) string {
	if isFolded(name) {
		return name
	}
	var folded strings.Builder
	folded.Grow(len(name))
	gap := false
	for _, r := range norm.NFC.String(name) {
		switch {
		case r == '_' || unicode.IsSpace(r):
			gap = folded.Len() > 0
		case !isInvisible(r):
			if gap {
				folded.WriteByte(' ')
			}
			gap = false
			writePlain(&folded, r)
		}
	}
	return finalSigmas(norm.NFC.String(folded.String()))
}

// Index returns the place of the first of some names that folds as name does, or -1.
func Index(names []string, name string) int {
	folded := Fold(name)
	return slices.IndexFunc(names, func(known string) bool { return Fold(known) == folded })
}

// writePlain writes a character's ordinary form, in lower case. Powers and
// fractions stay as they are, or 10² would become 102.
func writePlain(folded *strings.Builder, r rune) {
	switch {
	case r < utf8.RuneSelf || unicode.Is(unicode.No, r):
		folded.WriteRune(unicode.ToLower(r))
	case strings.ContainsRune("‐‑‒–—−", r):
		folded.WriteByte('-')
	case strings.ContainsRune("‘’ʼ´", r):
		folded.WriteByte('\'')
	default:
		folded.WriteString(strings.ToLower(strings.TrimSpace(norm.NFKC.String(string(r)))))
	}
}

// finalSigmas gives a sigma that ends a word its own form, which capitals do not show.
func finalSigmas(name string) string {
	if !strings.ContainsRune(name, 'σ') {
		return name
	}
	runes := []rune(name)
	for i := 1; i < len(runes); i++ {
		if runes[i] == 'σ' && unicode.IsLetter(runes[i-1]) && (i+1 == len(runes) || !unicode.IsLetter(runes[i+1])) {
			runes[i] = 'ς'
		}
	}
	return string(runes)
}

func isFolded(name string) bool {
	for i := range len(name) {
		c := name[i]
		if c == ' ' && i > 0 && i < len(name)-1 && name[i-1] != ' ' {
			continue
		}
		if !isVisibleASCII(c) || c == '_' || 'A' <= c && c <= 'Z' {
			return false
		}
	}
	return true
}

// longestCompared bounds the work of Suggest, which is quadratic in it.
const longestCompared = 100

// Suggest returns the candidate that name is most likely a slip for, the first
// of equals, or "" if none is near.
func Suggest(name string, candidates []string) string {
	typed := []rune(Fold(name))
	if len(typed) == 0 || len(typed) > longestCompared {
		return ""
	}
	best, fewest := "", longestCompared
	for _, candidate := range candidates {
		meant := []rune(Fold(candidate))
		if len(meant) > longestCompared {
			continue
		}
		longer, shorter := string(typed), string(meant)
		if len(longer) < len(shorter) {
			longer, shorter = shorter, longer
		}
		edits := distance(typed, meant)
		near := edits <= (max(len(typed), len(meant))+1)/3 || len(shorter) >= 3 && strings.Contains(longer, shorter)
		if near && edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}

// DidYouMean returns "; did you mean 'X'?" for the end of a message, or "" if
// [Suggest] finds nothing.
func DidYouMean(name string, candidates []string) string {
	if meant := Suggest(name, candidates); meant != "" {
		return "; did you mean '" + meant + "'?"
	}
	return ""
}

// Distance counts the slips of typing that turn one name into another.
func Distance(a, b string) int {
	x, y := []rune(a), []rune(b)
	if len(x) > longestCompared || len(y) > longestCompared {
		return longestCompared
	}
	return distance(x, y)
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
