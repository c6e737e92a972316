package reader

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// mistakes finds the names in a formula that mean nothing in this book, and the texts that are not compared.
func (m *model) mistakes(n *formula.Node) (found []error) {
	args := n.Args
	switch {
	case n.Kind == formula.Text:
		return []error{n.Errorf(`is text, and text can only be compared with a policy's column, as in {Smoker} = "Y"`)}
	case isTest(n):
		return checkTest(n)
	case n.Kind == formula.Name:
		if err := m.checkName(n); err != nil {
			found = append(found, n.Errorf("%w", err))
		}
	case n.Kind == formula.Reference:
		if args = timeOf(n); len(args) == 1 && args[0].Kind == formula.Name && !m.isName(args[0].Text) && m.productsByKey[parse.Fold(args[0].Text)] != nil {
			return []error{n.Errorf("has a product where the time belongs; write reserve(Basis, t, Product)")}
		}
	}
	for _, arg := range args {
		found = append(found, m.mistakes(arg)...)
	}
	return found
}

// timeOf returns the time of a reserve(Basis, time), if a reference has one.
func timeOf(reference *formula.Node) []*formula.Node {
	return reference.Args[1:min(2, len(reference.Args))]
}

var errTakesNoKey = errors.New("is not a table, and so takes no key; to multiply, put * before the bracket")

func (m *model) checkName(n *formula.Node) error {
	hasKey := n.Args != nil
	switch {
	case strings.Contains(n.Text, "{"):
		if m.hasNumberForm(n) || len(fitting(n.Text, ".*", m.knownNames())) > 0 {
			return nil
		}
		return errors.New("is no table or formula, whatever the policy's cells hold; " +
			"check its spelling, and put an operator such as * between a number and a {Column}")
	case m.hasTable(n.Text), !hasKey && m.isName(n.Text) && (!n.Bracketed || !m.isWord(n.Text)):
		return nil
	case m.isName(n.Text):
		return fmt.Errorf("%w, and for a rolled formula's earlier value, use previous(Name)", errTakesNoKey)
	case hasKey && parse.Suggest(n.Text, m.tables.Names()) != "":
		return errors.New("is not a table or a function" + parse.DidYouMean(n.Text, m.tables.Names()))
	case hasKey:
		return errors.New("is not a table or a function" + formula.FunctionHint(n.Text))
	}
	return m.unknownName(n.Text)
}

// hasNumberForm reports whether a name's {Column}s may be the digits of a number, as in 0.{Digits}.
func (m *model) hasNumberForm(n *formula.Node) bool {
	_, isNumber := parse.Literal(placeholder.ReplaceAllString(n.Text, "1"))
	return isNumber && strings.Contains(n.Text, ".")
}

func (m *model) unknownName(text string) error {
	remedy := hint(text, slices.Concat(m.knownNames(), wordNames, slices.Sorted(maps.Keys(stateWords))),
		"add it to a Rates sheet or to Formulas; text goes in double quotes, and a name that holds an operator in square brackets")
	switch words := strings.Fields(parse.Fold(text)); {
	case m.hasColumn(text):
		remedy = "; for the policy's column, write {" + text + "}"
	case phrase.SpeaksOfState(text):
		remedy = "; for the time in a state, write state month or state year, which count from 1"
	case len(words) == 2 && words[0] == "age" && len(words[1]) == 1:
		remedy = "; for that life's age, write {Issue age " + words[1] + "} + year - 1"
	}
	return errors.New("is not a number, a table, a formula, or one of " + strings.Join(wordNames, ", ") + remedy)
}

// label checks that a reference's argument is one of some names, and returns their spelling of it.
func label(name, kind string, names []string, remedy string) (string, error) {
	if i := slices.IndexFunc(names, func(known string) bool { return parse.Fold(known) == parse.Fold(name) }); i >= 0 {
		return names[i], nil
	}
	return "", errors.New("is not " + kind + hint(name, names, remedy))
}
