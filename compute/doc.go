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
// defined, is NaN. A field that is left out takes its stated default, or gives a
// [Fault] that names it; where its 0 is a lawful value, as for [Amount.Factor],
// that is a [ZeroValue] warning in the [Result].
//
// # One policy's way through
//
// Take a 20-year term assurance of 100,000 on a life aged 40, with monthly
// premiums and claims paid at once, valued 5.3 years after issue. The names of the
// files follow the stages.
//
// input_: the product and the basis are checked, once each.
//
// formula_: each amount becomes a sum of terms, a weight that is the policy's times a
// shape in time that is not. The claim is one term: the sum assured times 1.
//
// model_: the product becomes states and moves. Here there is one state, and death
// is a move out of it that pays the claim (productModel). The basis adds interest and
// stresses (basisModel). The age and the term fix when each payment starts and ends,
// and where each rate is read (policyModel). The 100,000 has played no part yet.
//
// year_layout: each policy year is cut wherever something jumps, here at the twelve
// premiums. Between those instants all is smooth, and a Gauss-Legendre rule gives a few
// times of death that stand for all of them.
//
// year_steps: each instant and each piece becomes a step, which is a list of outcomes
// j with a chance p[j], a payment b[j] and a state s(j) to follow. A premium is one
// sure outcome. A month is "alive", and "dead at this node, with the claim".
//
// value_pass: the recursion goes back through the steps from the end of the term,
// where the loss is 0. With all payments discounted to issue, and primes for the
// values after the step:
//
//	V = Σ p[j] (b[j] + V'(s(j)))                          the reserve
//	S = Σ p[j] (S'(s(j)) + (b[j] + V'(s(j)) - V)²)        its variance (Hattendorff)
//	R = ln(Σ p[j] exp(a (b[j] + R'(s(j))))) / a           the exponential reserve (Gerber)
//
// The first is Thiele's equation, integrated over the step.
//
// cache_: V and S are linear and quadratic in the amounts. So one pass, with a claim
// of 1 and a premium of 1 as two columns, serves every policy of this age and term, and
// its values at the anniversaries are kept (unitValues).
//
// value_: the premium P solves 100,000 A - P ä = 0 from the unit values at issue. One
// more part-year goes from anniversary 6 back to 5.3, and the columns are weighed by
// 100,000 and P. That is the [Result]. R, the [Schedule] and Hickman's [Splits] each
// take a pass of their own.
//
// walk: all of that is the plain way, which every product can take. Most have a quicker
// one to the same figures, which lays out one year and uses it for all. Both the unit
// values and a policy that shares none are walked where they can be.
//
// Three things widen this without changing it. With exact ages, a cause by age has its year
// from birthday to birthday, which is one more cut (birthdays, segment). Where the time in a state
// counts, each month in it is a state (cohorts). A treaty's rows are further columns (forTreaties).
//
// portfolio_: results are summed in the order of the rows. A [Projection] and a
// [Movement] follow the policy forward through the same steps.
//
// trace_ tells the same layout to the command that writes it as formulas, and factors_
// values one-year policies for the life table. The mathematics that needs no policy is
// under internal/, and docs/method.md has the conventions.
package compute
