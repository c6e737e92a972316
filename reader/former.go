package reader

import (
	"time"

	"xlval/compute"
)

// renames finds the previous product of a policy whose product has a new name:
// one that the previous valuation lacks, while today's lacks the old.
type renames struct {
	// ofPolicy has the policies whose product has gone, and ofProduct the renames met so far.
	ofPolicy  map[string]*productForm
	ofProduct map[*productForm]*productForm
}

func (b *Book) findRenames() *renames {
	r := &renames{ofPolicy: map[string]*productForm{}, ofProduct: map[*productForm]*productForm{}}
	gone := map[string]*productForm{}
	for key, form := range b.previous.model.productsByKey {
		if b.model.productsByKey[key] == nil {
			gone[form.name] = form
		}
	}
	for i := range b.start.Rows {
		if row := &b.start.Rows[i]; gone[row.ProductName] != nil {
			r.ofPolicy[row.Policy.ID] = gone[row.ProductName]
		}
	}
	return r
}

// formerForm returns the product that the previous valuation would have given the row, or nil.
func (r *listReader) formerForm(today *productForm) *productForm {
	if form := r.former.form(r.list.product.cell(r.row)); form != nil {
		return form
	}
	renames := r.book.renames
	if form := renames.ofPolicy[r.id]; form != nil && renames.ofProduct[today] != form {
		renames.ofProduct[today] = form
		r.list.log.note(today.at(), "Movement takes the product %s to be the previous valuation's %s, whose policies it holds", quote(today.name), quote(form.name))
	}
	return renames.ofProduct[today]
}

// formerly binds today's row under the previous valuation's product and main
// basis. What those cannot read is no problem of today's, so it is not reported.
func (r *listReader) formerly(product *productForm, today *compute.Policy) *compute.Former {
	form := r.formerForm(product)
	if form == nil {
		return nil
	}
	policy := *today
	policy.Amounts = r.store.amounts(r.former.model.amountCount())
	bound, bases := r.former.product(form, r.row, policy.Amounts), r.former.basesOf(r.row, policy.Amounts)
	if bound.product == nil || bases.bases == nil {
		return nil
	}
	quiet := line{list: r.list, row: r.row}
	if policy.MonthsInState, policy.StateSince = nil, (time.Time{}); bound.countsTimeUnder(bases) {
		quiet.timeInState(&policy, &r.store)
	}
	if policy.Product = bound.product; bound.lives != len(policy.Lives) {
		policy.Lives = r.store.lives.take(bound.lives)
		for i := range policy.Lives {
			policy.Lives[i] = quiet.life(i, policy.Issued, nil)
		}
	}
	if quiet.rejected {
		return nil
	}
	former := &r.store.formers.take(1)[0]
	*former = compute.Former{Policy: policy, Basis: bases.bases[0]}
	return former
}
