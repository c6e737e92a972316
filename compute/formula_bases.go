package compute

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/parse"
)

// others holds a policy as it is on the bases, and as the products, that its formulas name.
type others struct {
	// worker is one of its own, since it is needed in the middle of another's pass.
	worker *worker
	of     contract
	known  []*other
}

// other is one of those, with its premium solved and, once a reserve is asked for, its unit values.
type other struct {
	contract
	// inChain is the state that its reserve is for.
	inChain int
	worker  *worker
	fault   *Fault
	unit    *unitValues
	weights []float64
	// atMonths keeps the reserves at month ends, which each cohort of a state may ask for again and again.
	atMonths map[float64]float64
}

// named returns the basis of a name: this one if that is blank, or nil.
func (b *Basis) named(name string) *Basis {
	is := func(other *Basis) bool {
		return other != nil && (other.Name == name || parse.Fold(other.Name) == parse.Fold(name))
	}
	if name == "" || is(b) {
		return b
	}
	if i := slices.IndexFunc(b.Others, is); i >= 0 {
		return b.Others[i]
	}
	return nil
}

// other returns the policy as a node names it.
func (c *contract) other(n *node) *other {
	all := c.others
	basis, policy := all.of.basis.named(n.source.Name), *all.of.policy
	if policy.State = ""; n.source.Product != nil {
		policy.Product = n.source.Product
	}
	for _, o := range all.known {
		if o.basis == basis && o.policy.Product == policy.Product && o.inChain == n.index {
			return o
		}
	}
	o := &other{worker: all.worker, inChain: n.index}
	if o.contract, o.fault = all.of.on(new(policy), basis); o.fault == nil {
		o.premiums, o.fault = o.worker.premiums(&o.contract, 0)
	}
	all.known = append(all.known, o)
	return o
}

func (s *scope) other(n *node, at *moment) float64 {
	switch o := s.owner.other(n); {
	case o.fault != nil:
		return math.NaN()
	case n.source.Op == OpPremium:
		return o.premiums.later
	case n.uses&usesClock != 0:
		return o.reserveAtMonth(s.value(n.args[0], at))
	case len(n.args) > 0:
		return o.reserveAt(s.value(n.args[0], at), at.inside && n.pace == smooth)
	default:
		return o.reserveOn(at)
	}
}

func (o *other) reserveAtMonth(t float64) float64 {
	reserve, known := o.atMonths[t]
	if !known {
		if reserve = o.reserveAt(t, false); o.atMonths == nil {
			o.atMonths = map[float64]float64{}
		}
		o.atMonths[t] = reserve
	}
	return reserve
}

// reserveOn returns what the factor reserve would be on the other basis: the
// reserve of a policy that stays, without the guarantees that have begun.
func (o *other) reserveOn(at *moment) float64 {
	t, between := at.exact, at.inside || at.Stage == calendar.Opening
	if at.Stage == calendar.Opening {
		t += margin
	}
	reserve := o.reserveAt(t, between)
	if math.IsNaN(reserve) || o.unit == nil {
		return reserve
	}
	m, now := &o.unit.policyModel, calendar.Advance.At(t)
	if between {
		now.Stage = calendar.Running
	}
	weight := func(i int) float64 { return o.weight(&m.flows[i], o.premiums, t <= 1+calendar.SameInstant) }
	for i := 0; m.guarantee && i < len(m.flows); i++ {
		if m.begun(i, now) {
			owed := weight(i) * m.certainValue(i, &o.unit.columns, now) / m.discount.factor(t)
			if reserve -= owed; math.Abs(reserve) < 1e-11*math.Abs(owed) {
				reserve = 0 // rounding alone is no course that a rule could follow
			}
		}
	}
	after := reserve
	for i := 0; !between && at.Stage == calendar.Closing && i < len(m.flows); i++ {
		if f := &m.flows[i]; f.annuity() && f.Arrears && o.standing().state != recursion.Out && f.paysIn[o.standing().state] {
			m.instalments(i, calendar.Arrears.At(t), now, func(_, _, amount float64) {
				if f.reserve != nil {
					amount *= after
				}
				reserve += weight(i) * amount
			})
		}
	}
	return reserve
}

// need is something of a product on a basis that must be known first: its premium, or its payments.
type need struct {
	product *Product
	basis   *Basis
	premium bool
}

// circleFinder follows what a product's payments need of other bases and products.
type circleFinder struct {
	cache *cache
	// given says that the policy has a Premium.
	given bool
	path  []need
	// words names each step of the path.
	words []string
	clear map[need]bool
}

// findCircle returns a fault if a product's payments on a basis need themselves, or a basis that is not there.
// Nothing needs what its treaties pay.
func (s *cache) findCircle(key basisKey, given bool) *Fault {
	finder, payments := circleFinder{cache: s, given: given, clear: map[need]bool{}}, need{key.product, key.basis, false}
	if key.purpose&forTreaties != 0 {
		return finder.followOthers(payments, forTreaties)
	}
	return finder.follow(payments, nil)
}

func (f *circleFinder) follow(n need, by *node) *Fault {
	word := fmt.Sprintf("the payments of %s on %s", n.product.Name, n.basis.Name)
	if n.premium {
		word = fmt.Sprintf("the premium of %s on %s", n.product.Name, n.basis.Name)
	}
	if first := slices.Index(f.path, n); first >= 0 {
		return by.from.faultf("the formulas go round in a circle: %s; break it with a row for one Basis, or a rate of 0 for the cause there",
			strings.Join(append(slices.Clone(f.words[first:]), word), " → "))
	}
	if f.clear[n] {
		return nil
	}
	f.path, f.words = append(f.path, n), append(f.words, word)
	fault := f.followNeeds(n, by)
	f.path, f.words, f.clear[n] = f.path[:len(f.path)-1], f.words[:len(f.words)-1], true
	return fault
}

func (f *circleFinder) followNeeds(n need, by *node) *Fault {
	if source := n.basis.premiumSource(); n.premium {
		m := f.cache.productModel(n.product.On(source), source.variant(n.product, 0))
		if f.given && source.Method == GrossPremium || m.figures&anyPremium == 0 {
			return nil
		}
		return f.follow(need{n.product, source, false}, by)
	}
	return f.followOthers(n, 0)
}

func (f *circleFinder) followOthers(n need, use purpose) *Fault {
	product := n.product.On(n.basis)
	for _, named := range f.cache.productModel(product, n.basis.variant(n.product, use)).others {
		next := need{n.product, n.basis.named(named.source.Name), true}
		if next.basis == nil {
			return product.mark(unknownBasis(named))
		}
		if named.source.Product != nil {
			next.product = named.source.Product
		}
		fault := f.follow(next, named)
		if next.premium = false; fault == nil && named.source.Op == OpReserve {
			fault = f.follow(next, named)
		}
		if fault != nil {
			return product.mark(fault)
		}
	}
	return nil
}

func unknownBasis(named *node) *Fault {
	return named.from.faultf("there is no basis %q; name one of the bases", named.source.Name)
}

// refer readies a contract for formulas that name other bases.
func (w *worker) refer(c *contract) {
	if w.inner == nil {
		w.inner = newWorker(w.cache)
	}
	if c.others == nil {
		c.others = &others{worker: w.inner, of: *c}
	}
}
