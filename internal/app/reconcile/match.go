package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
)

// strayKind is why a policy or a row is not compared.
type strayKind int

const (
	onlyTheirs strayKind = iota
	onlyOurs
	repeated
	unreadable
	rejected
	skipped
)

var strayNames = [...]string{
	onlyTheirs: "only theirs", onlyOurs: "only ours", repeated: "repeated", unreadable: "unreadable", rejected: "rejected", skipped: "skipped",
}

// stray is a policy, a row of theirs or both, with no comparison. Either may be nil.
type stray struct {
	kind   strayKind
	policy *policy
	line   *whatif.Line
	why    string
}

// looseID is what is left of an id that a spreadsheet or a script has taken for a
// number, or that is written in another case.
func looseID(id string) string {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(id, "'"), ".0"), ",0")
	if digits != "" && strings.Trim(digits, "0123456789") == "" {
		return cmp.Or(strings.TrimLeft(digits, "0"), "0")
	}
	return parse.Fold(id)
}

// finder finds a policy by its id as it is, or else by a loose one that no other has.
type finder struct {
	policies     []*policy
	exact, loose map[string]*policy
}

func newFinder(policies []*policy) *finder {
	f := &finder{policies: policies, exact: make(map[string]*policy, len(policies))}
	for _, p := range slices.Backward(policies) {
		f.exact[p.id] = p
	}
	delete(f.exact, "")
	return f
}

func (f *finder) find(id string) (p *policy, isAmbiguous bool) {
	if p = f.exact[id]; p != nil || id == "" {
		return p, false
	}
	if f.loose == nil {
		f.loose = make(map[string]*policy, len(f.exact))
		for id, p := range f.exact {
			key := looseID(id)
			if _, taken := f.loose[key]; taken {
				p = nil
			}
			f.loose[key] = p
		}
	}
	p, known := f.loose[looseID(id)]
	return p, known && p == nil
}

// match pairs their rows with our policies, and counts.
func (r *Reconciliation) match(policies []*policy) error {
	find, loosely := newFinder(policies), 0
	for i := range r.theirs.Lines {
		line := &r.theirs.Lines[i]
		switch p, isAmbiguous := find.find(line.ID); {
		case isAmbiguous:
			r.setApart(onlyTheirs, nil, line, "Several of the book's ids are this one but for zeros or case")
		case p == nil:
			r.setApartUnknown(i)
		case p.line >= 0:
			r.setApart(repeated, p, line, "The policy is compared with its first row, which is "+r.place(&r.theirs.Lines[p.line]))
		default:
			if p.line, p.theirs = i, line.Figure; p.id != line.ID {
				loosely++
			}
		}
	}
	for _, p := range policies {
		r.sort(p)
	}
	if len(r.compared) == 0 {
		return r.nothingToCompare(policies)
	}
	slices.SortStableFunc(r.apart, func(a, b stray) int { return cmp.Compare(a.kind, b.kind) })
	r.setTolerances()
	for _, p := range r.compared {
		if p.agrees(p.ours) {
			r.Agree++
		}
	}
	if r.Differ = len(r.compared) - r.Agree; loosely > 0 {
		r.Notes = append(r.Notes, report.Sprintf("Matched without regard to leading zeros or case: %s.", report.Counted(loosely, "id")))
	}
	if unread := r.theirs.Unread; unread != nil {
		r.Notes = append(r.Notes, report.Sprintf("Their sheet %s was read, and not %s. To read another, give their file as %s.",
			strings.Join(r.theirs.Sheets, ", "), strings.Join(unread, ", "), quoted(r.theirs.Path)+"!SHEET"))
	}
	return nil
}

func (r *Reconciliation) setApart(kind strayKind, p *policy, line *whatif.Line, why string) {
	r.apart = append(r.apart, stray{kind, p, line, why})
	if kind != skipped {
		*[...]*int{onlyTheirs: &r.OnlyTheirs, onlyOurs: &r.OnlyOurs, repeated: &r.Repeated, unreadable: &r.Unreadable, rejected: &r.Rejected}[kind]++
	}
}

// setApartUnknown deals with a row whose id the book lacks.
func (r *Reconciliation) setApartUnknown(index int) {
	line := &r.theirs.Lines[index]
	if line.ID == "" && index == len(r.theirs.Lines)-1 {
		sum := 0.0
		for _, above := range r.theirs.Lines[:index] {
			sum += orZero(above.Figure)
		}
		if math.Abs(sum-line.Figure) <= 1e-6*math.Abs(sum) {
			line.Aside = "the sum of the rows above"
		}
	}
	switch {
	case line.Aside != "":
		r.setApart(skipped, nil, line, "It is taken for "+line.Aside)
	case line.ID == "":
		r.setApart(onlyTheirs, nil, line, "The row has no id")
	case line.Problem != "":
		r.setApart(onlyTheirs, nil, line, "The book has no such policy, and "+line.Problem)
	default:
		r.setApart(onlyTheirs, nil, line, "The book has no such policy")
	}
}

// sort has a policy compared, or says why it is not.
func (r *Reconciliation) sort(p *policy) {
	var line *whatif.Line
	if p.line >= 0 {
		line = &r.theirs.Lines[p.line]
	}
	hasOurs, hasTheirs := !math.IsNaN(p.ours), line != nil && line.Problem == ""
	var why string
	switch p.status {
	case compute.Rejected:
		why = "xlval rejected it: " + cmp.Or(p.reason, "its row could not be read")
	case compute.Excluded:
		why = "Its Include is no, so xlval does not value it"
	default:
		why = "xlval gives it no " + r.Against
	}
	switch {
	case hasOurs && hasTheirs:
		r.compared = append(r.compared, p)
	case hasOurs && line != nil:
		r.setApart(unreadable, p, line, line.Problem)
	case hasOurs && p.status == compute.Expired:
		r.setApart(onlyOurs, p, nil, "Their file has no such policy. It has expired")
	case hasOurs:
		r.setApart(onlyOurs, p, nil, "Their file has no such policy")
	case hasTheirs:
		r.setApart(onlyTheirs, p, line, why)
	case p.status == compute.Rejected:
		r.setApart(rejected, p, line, why)
	case line != nil:
		r.setApart(skipped, p, line, why+", and they have no figure either")
	}
}

// place names a row of theirs.
func (r *Reconciliation) place(line *whatif.Line) string {
	if len(r.theirs.Sheets) > 1 {
		return fmt.Sprintf("row %d of %s", line.Row, r.theirs.Sheets[line.Sheet])
	}
	return fmt.Sprint("row ", line.Row)
}

// nothingToCompare shows what each side has.
func (r *Reconciliation) nothingToCompare(policies []*policy) error {
	if i := slices.IndexFunc(r.apart, func(s stray) bool { return s.policy != nil && s.line != nil && s.kind != repeated }); i >= 0 {
		s := r.apart[i]
		return fmt.Errorf("no policy has a figure on both sides; check --column and --against. For policy '%s', in %s of %s: %s",
			s.policy.id, r.place(s.line), r.theirs.Path, s.why)
	}
	return fmt.Errorf("no id is in both files; name their column of ids with --id.\n  The book has %s\n  %s has %s",
		some(each.Map(policies, func(p *policy) string { return fmt.Sprintf("%.40q", p.id) })), r.theirs.Path,
		some(each.Map(r.theirs.Lines, func(line whatif.Line) string { return fmt.Sprintf("%.40q", line.ID) })))
}

// some lists the first few.
func some(ids []string) string {
	const most = 5
	if len(ids) > most {
		return report.Sprintf("%s and %d more", strings.Join(ids[:most], ", "), len(ids)-most)
	}
	return cmp.Or(strings.Join(ids, ", "), "none")
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}
