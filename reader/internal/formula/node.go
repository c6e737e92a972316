// Package formula parses the formulas that cells hold, as docs/formulas.md describes them.
//
// The parser is written by hand, since none of the well-kept ones fits. xuri/efp only
// tokenises, keeps no positions, and takes braces for arrays and a space for an
// intersection. expr-lang has its own syntax, in which % is a remainder. participle needs
// tokens that are free of context, and here a name runs over spaces, digits and
// {Column}s, and what a comma is depends on the bracket that it stands in.
package formula

import (
	"fmt"
	"iter"

	"xlval/compute"
	"xlval/reader/internal/phrase"
)

// The limits of a formula, in characters and in levels of brackets and signs.
const (
	MaxLength = 2000
	MaxDepth  = 40
)

// Kind is what a [Node] is.
type Kind uint8

// The kinds, with the fields that they have.
const (
	Number    Kind = iota // Number
	Text                  // Text, without its quotes
	Column                // the policy column called Text
	Name                  // Text, split into Parts at its {Column}s; Args has its key, if it has one
	Percent               // Args[0] / 100
	Operation             // Op on Args: an operator or a function
	// Reference is paid(Item), previous(Name), premium(Basis) or reserve(Basis, time, Product).
	// Op says which, and all Args but the time are Names.
	Reference
)

// Node is a formula, or a part of one.
type Node struct {
	Kind   Kind
	Op     compute.Op
	Args   []*Node
	Number float64
	Text   string
	Parts  []phrase.Part
	// Bracketed says that a Name is in square brackets, and so is no word such as age.
	Bracketed bool
	// Source is the node as it was typed, and At the character at which it starts, from 1.
	Source string
	At     int
}

// All yields a node and all below it, from the left.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, arg := range n.Args {
		if !arg.walk(yield) {
			return false
		}
	}
	return true
}

// Errorf returns an error about a node. The message reads on from the node's text.
func (n *Node) Errorf(format string, args ...any) error {
	return &Error{n.At, n.Source, fmt.Errorf(format, args...)}
}

// Error is a mistake at one place in a formula. Like those of package phrase, it reads on from the cell's text.
type Error struct {
	// At is the character, from 1, at which the text Found starts.
	At    int
	Found string
	// Err reads on from Found.
	Err error
}

func (e *Error) Error() string {
	const longest = 40
	found := []rune(e.Found)
	if len(found) > longest {
		found = append(found[:longest], '…')
	}
	if len(found) == 0 {
		return "ends too soon, and " + e.Err.Error()
	}
	return fmt.Sprintf("has '%s' at character %d, which %v", string(found), e.At, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }
