package reconcile

import (
	"context"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/whatif"
)

// scope is the policies of one product, those with one value in a column, or those that are both.
type scope struct {
	// Those of product and column that are not blank count.
	product, column, label string
	// trait and value are the indices of column and label.
	trait int
	value uint8
	cost  float64
}

// holds is true of all policies for a nil scope.
func (s *scope) holds(p *policy) bool {
	return s == nil || (s.column == "" || p.traits[s.trait] == s.value) && (s.product == "" || p.product == s.product)
}

func (s *scope) hasProduct() bool { return s != nil && s.product != "" }

func (s *scope) isDouble() bool { return s.product != "" && s.column != "" }

// excludes says that no policy is in both scopes.
func (s *scope) excludes(other *scope) bool {
	return s.product != "" && other.product != "" && s.product != other.product || s.column != "" && s.column == other.column && s.value != other.value
}

// tests writes each of its conditions, given a column and a value.
func (s *scope) tests(write func(column, value string) string) (tests []string) {
	if s.product != "" {
		tests = append(tests, write("Product", s.product))
	}
	if s.column != "" {
		tests = append(tests, write(s.column, s.label))
	}
	return tests
}

func (s *scope) String() string {
	return strings.Join(s.tests(func(column, value string) string { return column + " is " + value }), " and ")
}

// fewestInScope keeps a wrong figure or two from being taken for a rule about a column.
const fewestInScope = 3

// findScopes lists the scopes, gives each policy its traits, and returns the products.
func (q *inquiry) findScopes(ctx context.Context) (products []string, err error) {
	traits, err := q.book.Traits(ctx, refsOf(q.policies))
	if err != nil {
		return nil, err
	}
	// A column with nearly as many values as policies would only name single policies.
	traits = slices.DeleteFunc(traits, func(t whatif.Trait) bool { return len(t.Values) > max(2, len(q.policies)/2) })
	store := make([]uint8, len(traits)*len(q.policies))
	for i, p := range q.policies {
		if !slices.Contains(products, p.product) {
			products = append(products, p.product)
		}
		p.traits = store[i*len(traits):][:len(traits)]
		for n, t := range traits {
			p.traits[n] = t.Of[i]
		}
	}
	ofProduct := 1 + math.Log(float64(len(products)))
	for _, product := range products {
		q.scopes = append(q.scopes, &scope{product: product, cost: ofProduct})
	}
	for n, t := range traits {
		counts := map[scope]int{}
		for _, p := range q.policies {
			counts[scope{value: p.traits[n]}]++
			counts[scope{value: p.traits[n], product: p.product}]++
		}
		cost := 1.5 + math.Log(float64(max(len(products), len(traits)*len(t.Values))))
		for value, label := range t.Values {
			for i, product := range slices.Concat([]string{""}, products) {
				if counts[scope{value: uint8(value), product: product}] >= fewestInScope {
					q.scopes = append(q.scopes, &scope{product, t.Column, label, n, uint8(value), cost + float64(min(i, 1))*ofProduct})
				}
			}
		}
	}
	return products, nil
}
