// Package compute values life insurance and annuity policies.
//
// A [Product] is the ways in which a policy can change state and the money
// that moves. A [Policy] is one contract of a product, and a [Basis] holds the
// interest, the premium method and the measures wanted. A [Valuer] values one
// policy at a time; a [Portfolio] values a stream of them concurrently.
//
// Work is shared between policies that point at the same Product and Basis, so
// build each once, and change neither (nor their tables) after first use.
//
// Times are in years since issue, rates are yearly, and a loss is benefits
// plus expenses less premiums. A figure that was not asked for, or that is not
// defined, is NaN. docs/method.md gives the formulas.
package compute
