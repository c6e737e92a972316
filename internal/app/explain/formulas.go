package explain

import (
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/trace"
)

// reading is what a formula's words mean to the row that uses it.
type reading struct {
	*frame
	// premium and reserve stand for those words, and nil for 0. With benefit,
	// premium is the contract's.
	premium, reserve *fx.Expr
	benefit          bool
	// per asks, in place of the value, for what the formula gains with each 1 of
	// OpPremium or OpReserve.
	per compute.Op
	// unshared leaves out each term that has a premium as a factor.
	unshared bool
	// onCourse is a treaty's flow in which reserve is the gross reserve at the moment in hand.
	onCourse *flow
	// rate is for a decrement, of this life and with this age shift and ageing.
	rate        bool
	life, shift int
	ageing      trace.Ageing
}

// site is a place on a sheet at which a formula is written.
type site struct {
	*paper
	reading
	moment
	// row holds the year, month and time, unless the formula is fixed. name is its cell's.
	row  *fx.Row
	pace pace
	name string
}

// opInput is a leaf that stands for one of the paper's cells.
const opInput compute.Op = -1

var signs = map[compute.Op]string{
	compute.OpEqual: "=", compute.OpUnequal: "<>", compute.OpLess: "<", compute.OpLessOrEqual: "<=", compute.OpGreater: ">", compute.OpGreaterOrEqual: ">=",
}

func logical(f *compute.Formula) bool {
	return signs[f.Op] != "" || f.Op == compute.OpAnd || f.Op == compute.OpOr || f.Op == compute.OpNot
}

// write returns a formula in its owner's shape. One that has no value is an error,
// which matters only if a branch that is taken comes to it.
func (s site) write(f *compute.Formula) *fx.Expr {
	switch {
	case f.Op == compute.OpNamed && s.named(f.Name).PerYear == 0:
		named := s.named(f.Name)
		return s.cell(named.Formula, named.Name, rankNamed, s.reading, s.moment)
	case f.Op == compute.OpNamed || f.Op == compute.OpPrevious:
		return s.rolled(s.named(f.Name), f.Op == compute.OpPrevious)
	case f.Op == compute.OpPaid:
		return s.paid(f.Name)
	case f.Op == compute.OpIf:
		return s.choice(f.Args)
	case f.Op == compute.OpAdd:
		return fx.Add(s.arg(f.Args[0]), s.arg(f.Args[1]))
	case f.Op == compute.OpSubtract:
		return fx.Sub(s.arg(f.Args[0]), s.arg(f.Args[1]))
	case f.Op == compute.OpNegate:
		return fx.Neg(s.arg(f.Args[0]))
	case s.unshared && f.Op == compute.OpPremium:
		return nil
	case s.unshared && f.Op == compute.OpDivide:
		return fx.Div(s.arg(f.Args[0]), s.whole().arg(f.Args[1]))
	case s.unshared && f.Op != compute.OpMultiply:
		s.unshared = false
		return s.write(f)
	case s.per != 0:
		return s.gain(f)
	case logical(f):
		// A spreadsheet does not always take TRUE for 1.
		return fx.If(s.operation(f), fx.One, nil)
	case f.Op < compute.OpAdd:
		return s.word(f)
	}
	return s.operation(f)
}

// plain returns the site for a formula's value, not its gain.
func (s site) plain() site {
	s.per = 0
	return s
}

// whole is plain, with all of the formula's terms.
func (s site) whole() site {
	s.unshared = false
	return s.plain()
}

// gain is the rest of write where the gain is asked for. Only sums, products and choices have one.
func (s site) gain(f *compute.Formula) *fx.Expr {
	switch f.Op {
	case s.per:
		if s.own(f) && (f.Op == compute.OpReserve || !s.benefit) {
			return fx.One
		}
	case compute.OpMultiply:
		left, right := s.arg(f.Args[0]), s.arg(f.Args[1])
		if left != nil {
			return fx.Mul(left, s.plain().arg(f.Args[1]))
		} else if right != nil {
			return fx.Mul(s.plain().arg(f.Args[0]), right)
		}
	case compute.OpDivide:
		if gain := s.arg(f.Args[0]); gain != nil {
			return fx.Div(gain, s.plain().arg(f.Args[1]))
		}
	default:
	}
	return nil
}

func (s site) choice(args []*compute.Formula) *fx.Expr {
	var branches [2]*fx.Expr
	for i, arg := range args[1:] {
		branches[i] = s.arg(arg)
	}
	if branches == [2]*fx.Expr{} {
		return nil
	}
	return fx.If(s.whole().test(args[0]), branches[0], branches[1])
}

func (s site) test(f *compute.Formula) *fx.Expr {
	if logical(f) && s.size(f) <= mostParts {
		return s.operation(f)
	}
	return s.arg(f)
}

func (s site) operation(f *compute.Formula) *fx.Expr {
	var args []*fx.Expr
	for _, arg := range s.fewArgs(f) {
		if logical(f) && signs[f.Op] == "" {
			args = append(args, fx.OrZero(s.test(arg)))
		} else {
			args = append(args, s.arg(arg))
		}
	}
	e := operate(f.Op, args)
	if !e.Failed() && slices.ContainsFunc(args, (*fx.Expr).Failed) && e != nil {
		return fx.NA
	}
	return e
}

func operate(op compute.Op, args []*fx.Expr) *fx.Expr {
	switch op {
	case compute.OpMultiply:
		return fx.Mul(args...)
	case compute.OpDivide:
		return fx.Div(args[0], args[1])
	default:
	}
	for i, arg := range args {
		args[i] = fx.OrZero(arg)
	}
	switch x := args[0]; op {
	case compute.OpPower:
		return fx.Pow(x, args[1])
	case compute.OpMin:
		return fx.Min(args...)
	case compute.OpMax:
		return fx.Max(args...)
	case compute.OpAnd:
		return fx.And(args...)
	case compute.OpOr:
		return fx.Or(args...)
	case compute.OpNot:
		return fx.Not(x)
	case compute.OpAbs:
		return fx.Abs(x)
	case compute.OpInt:
		return fx.Floor(x)
	case compute.OpRound:
		return fx.Round(x, append(args, nil)[1])
	case compute.OpMod:
		return fx.Mod(x, args[1])
	case compute.OpExp:
		return fx.Exp(x)
	case compute.OpLn:
		return fx.Ln(x)
	default:
		if signs[op] == "" {
			return fx.NA
		}
		return fx.Compare(x, signs[op], args[1])
	}
}

// lifelong stands for a term for life, which is longer than any other.
const lifelong = 1e99

func (s site) word(f *compute.Formula) *fx.Expr {
	switch f.Op {
	case opInput:
		return s.given[f]
	case compute.OpNumber:
		if !math.IsNaN(f.Number) {
			return fx.Num(f.Number)
		}
	case compute.OpAmount:
		if s.hasAmount(f.Index) {
			return s.policyAmount(f.Index)
		}
	case compute.OpTerm:
		return s.policyTerm()
	case compute.OpIssueAge:
		if f.Index < len(s.run.Ages) {
			return s.issueAge(s.run, f.Index).exact
		}
	case compute.OpYear:
		return s.row.Get(colYear)
	case compute.OpMonth:
		if s.pace == yearly {
			return fx.Mul(fx.Int(12), s.row.Get(colYear))
		}
		return s.row.Get(colMonth)
	case compute.OpTime:
		return s.time()
	case compute.OpStateMonth:
		return s.row.Get(colStateMonth)
	case compute.OpStateYear:
		return s.row.Get(colStateYear)
	case compute.OpEntered:
		return fx.Div(s.row.Get(colEntered), fx.Int(12))
	case compute.OpAge:
		return s.ageIn(s.row, s.run, s.life, s.ageing, s.moment)
	case compute.OpTable:
		return s.entry(f)
	case compute.OpPremium, compute.OpReserve:
		return s.figure(f)
	default:
	}
	return fx.NA
}

// time is t. In a row for a whole year or month, it is a rolled formula's, at the end.
func (s site) time() *fx.Expr {
	switch s.pace {
	case yearly:
		return s.row.Get(colYear)
	case monthly:
		return fx.Div(s.row.Get(colMonth), fx.Int(12))
	default:
		return s.row.Get(colTime)
	}
}

func (s site) figure(f *compute.Formula) *fx.Expr {
	switch own := s.own(f); {
	case own && f.Op == compute.OpReserve && s.onCourse != nil:
		return s.grossReserve(f)
	case own && f.Op == compute.OpReserve:
		return s.reading.reserve
	case own && s.benefit:
		return s.contractPremium()
	case own:
		return s.premium
	case f.Op == compute.OpPremium && s.solved != nil && sameName(f.Name, s.premiumBasis().Name):
		return s.solved
	}
	s.referred = true
	return s.other(f)
}

// A cell's formula may have 8,192 characters, 64 levels and 255 arguments to a function.
// It stays within those if no operation has more than mostArgs arguments of mostParts parts.
const mostParts, mostArgs = 40, 4

// size counts the parts of a formula that stay in its cell.
func (p *paper) size(f *compute.Formula) int {
	if p.sizes[f] == 0 {
		size := 1
		for _, arg := range f.Args {
			if size++; p.size(arg) <= mostParts {
				size += p.size(arg) - 1
			}
		}
		p.sizes[f] = size
	}
	return p.sizes[f]
}

// arg writes an argument, in a cell of its own if it is long.
func (s site) arg(f *compute.Formula) *fx.Expr {
	if s.size(f) > mostParts {
		return s.cell(f, partOf(s.name), rankPart, s.reading, s.moment)
	}
	return s.write(f)
}

// fewArgs takes the arguments of a long MIN, MAX, AND or OR in two halves.
func (p *paper) fewArgs(f *compute.Formula) []*compute.Formula {
	if len(f.Args) <= mostArgs || p.size(f) <= mostParts {
		return f.Args
	}
	if half := len(f.Args) / 2; p.halves[f] == nil {
		p.halves[f] = []*compute.Formula{{Op: f.Op, Args: f.Args[:half]}, {Op: f.Op, Args: f.Args[half:]}}
	}
	return p.halves[f]
}
