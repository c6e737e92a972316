package phrase

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// Key is the form in which keywords and headers are compared: folded, and with
// no spaces or hyphens, so that IssueAge is Issue age.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '-' {
			return -1
		}
		return r
	}, parse.Fold(name))
}

// Keywords are the words that a cell may hold, and what each means.
type Keywords[T comparable] struct {
	names   []string
	meaning map[string]T
}

// Word is a keyword with its meaning. Other spellings follow it after "|".
type Word[T comparable] struct {
	Spellings string
	Means     T
}

// NewKeywords returns a vocabulary, whose messages list its words in order.
func NewKeywords[T comparable](words []Word[T]) Keywords[T] {
	k := Keywords[T]{meaning: map[string]T{}}
	for _, word := range words {
		spellings := strings.Split(word.Spellings, "|")
		k.names = append(k.names, spellings[0])
		for _, spelling := range spellings {
			k.meaning[Key(spelling)] = word.Means
		}
	}
	return k
}

// Lookup returns what a keyword means.
func (k Keywords[T]) Lookup(text string) (meaning T, known bool) {
	meaning, known = k.meaning[Key(text)]
	return meaning, known
}

// Read is Lookup with an error that suggests a keyword.
func (k Keywords[T]) Read(text string) (T, error) {
	meaning, known := k.Lookup(text)
	if !known {
		return meaning, unknown(text, k.names)
	}
	return meaning, nil
}

func unknown(text string, names []string) error {
	return errors.New("is not known" + cmp.Or(parse.DidYouMean(text, names), "; write one of: "+strings.Join(names, ", ")))
}

// The vocabularies of Decrements and Cash flows.
var (
	Dependent = Either("independent", "dependent")
	Kinds     = NewKeywords([]Word[compute.Kind]{
		{"benefit|benefits", compute.Benefit}, {"expense|expenses", compute.Expense}, {"premium|premiums", compute.Premium},
	})
	GrowthBases = NewKeywords([]Word[compute.GrowthBase]{
		{"issue", compute.FromIssue}, {"start", compute.FromStart}, {"valuation|valuation date", compute.FromValuation},
	})
	// Triggers are what On may say other than causes.
	Triggers = NewKeywords([]Word[compute.Trigger]{
		{"survival", compute.OnSurvival}, {"certain", compute.OnCertain},
		{"issue", compute.OnIssue}, {"maturity", compute.OnMaturity},
	})
)

// Names lists the keywords.
func (k Keywords[T]) Names() []string { return slices.Clip(k.names) }

// InOrder returns the vocabulary whose words mean 0, 1, 2 and so on.
func InOrder[T ~int | ~uint8](spellings ...string) Keywords[T] {
	words := make([]Word[T], len(spellings))
	for i, spelling := range spellings {
		words[i] = Word[T]{spelling, T(i)}
	}
	return NewKeywords(words)
}

// Either returns the vocabulary of a word for false and a word for true.
func Either(no, yes string) Keywords[bool] {
	return NewKeywords([]Word[bool]{{no, false}, {yes, true}})
}
