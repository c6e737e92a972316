package compute

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"xlval/compute/internal/condition"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/parse"
)

const (
	maxLives  = 6
	maxStates = 200
)

// chain is a product's states and the moves between them. With lives, a state
// is the set of those alive, and every move leads to a later state. State 0 is
// the one at issue.
type chain struct {
	rows   []Decrement
	lives  int
	named  bool     // the states are named by From and To
	states []string // their names
	alive  []uint   // for lives: bit i is set if life i+1 is alive
	causes []string
	// causeOf is each row's place in causes, and lifeOf its life, from 0.
	causeOf, lifeOf []int
	// curves are the sets of rows that share one survival function: the dependent
	// rates of a life or of a state, or else one row alone.
	curves  [][]int
	curveOf []int
	moves   [][]move // by state
}

// move is a row of the decrements, taken from one state.
type move struct {
	row, to int
	// claims are the product's flows that the move pays.
	claims []int
	// recurs says that the move can be made more than once.
	recurs bool
}

// newChain needs rows that have passed checkDecrements.
func newChain(rows []Decrement) *chain {
	c := &chain{rows: rows, lives: 1, named: hasStates(rows)}
	for _, row := range rows {
		c.causeOf = append(c.causeOf, enlist(&c.causes, row.Cause))
		c.lifeOf = append(c.lifeOf, max(row.Life, 1)-1)
		c.lives = max(c.lives, row.Life)
	}
	if c.named {
		c.linkStates()
	} else {
		c.linkLives()
	}
	c.formCurves()
	return c
}

func hasStates(rows []Decrement) bool {
	return slices.ContainsFunc(rows, func(row Decrement) bool { return parse.Fold(row.From) != "" || parse.Fold(row.To) != "" })
}

// indexOf returns the place of a name in a list, or -1.
func indexOf(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	name = parse.Fold(name)
	return slices.IndexFunc(names, func(other string) bool { return parse.Fold(other) == name })
}

// enlist returns the place of a name in a list, to which it is added if new.
func enlist(names *[]string, name string) int {
	if i := indexOf(*names, name); i >= 0 {
		return i
	}
	*names = append(*names, name)
	return len(*names) - 1
}

func (c *chain) linkStates() {
	for _, row := range c.rows {
		enlist(&c.states, row.From)
	}
	c.moves = make([][]move, len(c.states))
	for r, row := range c.rows {
		to := recursion.Out
		if parse.Fold(row.To) != "" {
			to = enlist(&c.states, row.To)
		}
		from := indexOf(c.states, row.From)
		c.moves[from] = append(c.moves[from], move{row: r, to: to})
	}
	c.moves = append(c.moves, make([][]move, len(c.states)-len(c.moves))...)
}

func (c *chain) linkLives() {
	all := 1<<c.lives - 1
	for state := range all + 1 {
		alive := uint(all - state)
		var moves []move
		for r, row := range c.rows {
			if bit := uint(1) << c.lifeOf[r]; row.Life == AllLives && alive != 0 {
				moves = append(moves, move{row: r, to: recursion.Out})
			} else if alive&bit != 0 {
				moves = append(moves, move{row: r, to: state + int(bit)})
			}
		}
		c.alive, c.states, c.moves = append(c.alive, alive), append(c.states, aliveName(alive)), append(c.moves, moves)
	}
}

func aliveName(alive uint) string {
	var lives []string
	for life := range maxLives {
		if alive&(1<<life) != 0 {
			lives = append(lives, strconv.Itoa(life+1))
		}
	}
	if lives == nil {
		return "none"
	}
	return strings.Join(lives, " ")
}

// owner is what a row's rates are dependent within: its life or its state.
func owner(row Decrement) string {
	if from := parse.Fold(row.From); from != "" {
		return fmt.Sprint(from, " ", row.Timing.Spread == Mass)
	}
	if row.Life == 0 {
		return "1"
	}
	return strconv.Itoa(row.Life)
}

func (c *chain) formCurves() {
	shared := map[string]int{}
	for r, row := range c.rows {
		curve := len(c.curves)
		// Between states, a law's force is a force, whatever the row calls its rates.
		if row.Dependent && (!c.named || row.Timing.Spread != OwnForce) {
			if earlier, found := shared[owner(row)]; found {
				curve = earlier
			}
			shared[owner(row)] = curve
		}
		if curve == len(c.curves) {
			c.curves = append(c.curves, nil)
		}
		c.curves[curve], c.curveOf = append(c.curves[curve], r), append(c.curveOf, curve)
	}
}

// reach returns the states that can follow from one, itself included.
func (c *chain) reach(from int) condition.States {
	seen := make(condition.States, len(c.states))
	seen[from] = true
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, m := range c.moves[queue[0]] {
			if m.to != recursion.Out && !seen[m.to] {
				seen[m.to], queue = true, append(queue, m.to)
			}
		}
	}
	return seen
}

// statesNamed returns the states in which a life is alive or that bear a name, or nil.
func (c *chain) statesNamed(name string) condition.States {
	set := make(condition.States, len(c.states))
	life, err := strconv.Atoi(name)
	for state := range set {
		if c.named {
			set[state] = strings.Join(condition.Words(parse.Fold(c.states[state])), " ") == name
		} else {
			set[state] = err == nil && life >= 1 && life <= c.lives && c.alive[state]&(1<<(life-1)) != 0
		}
	}
	if !slices.Contains(set, true) {
		return nil
	}
	return set
}

func (c *chain) choices() string {
	switch {
	case c.named:
		return "the states are " + strings.Join(c.states, ", ")
	case c.lives == 1:
		return "the product has only life 1, and no states"
	}
	return fmt.Sprintf("the lives are 1 to %d", c.lives)
}

// paysIn returns the states in which a flow is paid; for a claim, those just before it.
func (c *chain) paysIn(flow *CashFlow) (condition.States, error) {
	if parse.Fold(flow.While) != "" {
		return condition.Evaluate(parse.Fold(flow.While), c.statesNamed, c.choices())
	}
	set := make(condition.States, len(c.states))
	for state := range set {
		set[state] = state == 0 || flow.On == OnCause
	}
	return set, nil
}

// triggers says whether a row's exits are among a flow's causes.
func (c *chain) triggers(row int, flow *CashFlow) bool {
	return flow.On == OnCause && indexOf(flow.Causes, c.rows[row].Cause) >= 0
}

// canPay says whether a flow may fall due in a state where its condition holds.
func (c *chain) canPay(state int, flow *CashFlow) bool {
	switch flow.On {
	case OnCause:
		return slices.ContainsFunc(c.moves[state], func(m move) bool { return c.triggers(m.row, flow) })
	case OnIssue:
		return state == 0
	default:
		return true
	}
}

// stateOf reads a policy's State.
func (c *chain) stateOf(text string) (int, *Fault) {
	if strings.TrimSpace(text) == "" {
		return 0, nil
	}
	if state := indexOf(c.states, text); state >= 0 {
		return state, nil
	}
	unknown := func() *Fault { return inPolicy("State").faultf("there is no state %q; %s", text, c.choices()) }
	if c.named {
		return 0, unknown()
	}
	var alive uint
	for _, word := range strings.FieldsFunc(parse.Fold(text), func(r rune) bool { return strings.ContainsRune(" ,;+&", r) }) {
		if word == "and" {
			continue
		}
		life, err := strconv.Atoi(word)
		if err != nil || life < 1 || life > c.lives {
			return 0, unknown()
		}
		alive |= 1 << (life - 1)
	}
	if alive == 0 {
		return 0, unknown()
	}
	return slices.Index(c.alive, alive), nil
}
