// Package condition works out a cash flow's While, over all states at once:
//
//	either = both {"or" both}
//	both   = single {"and" single}
//	single = "not" single | "(" either ")" | name
//
// The text is in lower case. A name may be several words. Where a state's name
// holds a keyword, as in "not retired", the longest name that exists is taken.
package condition

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxNesting limits the brackets and nots around one name in a condition.
const maxNesting = 64

// States says, for each state, whether it belongs.
type States []bool

// parser reads a condition by recursive descent, and works it out as it goes.
type parser struct {
	words   []string
	depth   int
	named   func(name string) States
	choices string
}

// longestName is the number of words tried for a name that holds a keyword.
const longestName = 8

// Evaluate returns the states in which a condition holds. named returns the
// states that a name stands for, or nil, and choices tells a user which names there are.
func Evaluate(text string, named func(name string) States, choices string) (States, error) {
	c := parser{words: Words(text), named: named, choices: choices}
	set, err := c.either()
	if err == nil && len(c.words) > 0 {
		err = fmt.Errorf("found %q where \"and\", \"or\" or the end should be", c.words[0])
	}
	return set, err
}

// Words splits a condition, or a name that one may hold, into words and brackets.
func Words(text string) []string {
	return strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text))
}

func (c *parser) take(word string) bool {
	found := len(c.words) > 0 && c.words[0] == word
	if found {
		c.words = c.words[1:]
	}
	return found
}

func (c *parser) either() (States, error) {
	return c.joined("or", c.both, func(a, b bool) bool { return a || b })
}

func (c *parser) both() (States, error) {
	return c.joined("and", c.single, func(a, b bool) bool { return a && b })
}

func (c *parser) joined(word string, operand func() (States, error), join func(a, b bool) bool) (States, error) {
	set, err := operand()
	for err == nil && c.take(word) {
		var other States
		other, err = operand()
		for i := range other {
			set[i] = join(set[i], other[i])
		}
	}
	return set, err
}

func (c *parser) single() (States, error) {
	if c.depth++; c.depth > maxNesting {
		return nil, fmt.Errorf("it is nested more than %d deep", maxNesting)
	}
	defer func() { c.depth-- }()
	for n := min(len(c.words), longestName); n > 0; n-- {
		if set := c.named(strings.Join(c.words[:n], " ")); set != nil {
			c.words = c.words[n:]
			return set, nil
		}
	}
	switch {
	case c.take("not"):
		set, err := c.single()
		for i := range set {
			set[i] = !set[i]
		}
		return set, err
	case c.take("("):
		set, err := c.either()
		if err == nil && !c.take(")") {
			err = errors.New("a bracket is not closed")
		}
		return set, err
	}
	return c.plainName()
}

// plainName reads the words up to the next keyword as a name.
func (c *parser) plainName() (States, error) {
	n := slices.IndexFunc(c.words, func(word string) bool { return word == "and" || word == "or" || word == ")" })
	if n < 0 {
		n = len(c.words)
	}
	if n == 0 {
		return nil, errors.New("a life or state is missing")
	}
	name := strings.Join(c.words[:n], " ")
	c.words = c.words[n:]
	if set := c.named(name); set != nil {
		return set, nil
	}
	return nil, fmt.Errorf("there is no %q; %s", name, c.choices)
}
