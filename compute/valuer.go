package compute

import "sync"

// Valuer values policies, and keeps a bounded cache of the work that they
// share. The zero Valuer is ready to use, from any number of goroutines.
type Valuer struct {
	cache   cache
	workers sync.Pool
}

// borrow runs a job on a worker, and gives its fault as an error.
func (v *Valuer) borrow(job func(*worker) *Fault) error {
	w, _ := v.workers.Get().(*worker)
	if w == nil {
		w = newWorker(&v.cache)
	}
	fault := job(w)
	v.workers.Put(w)
	if fault != nil {
		return fault
	}
	return nil
}

// Value returns a policy's figures on a basis. The error, a *[Fault], is that
// of a rejected policy.
func (v *Valuer) Value(policy *Policy, basis *Basis) (Result, error) {
	var result Result
	err := v.borrow(func(w *worker) *Fault {
		w.result(&valued{}, policy, basis, &result)
		return result.Fault
	})
	return result, err
}

// Schedule follows a policy from issue to its end.
func (v *Valuer) Schedule(policy *Policy, basis *Basis) (*Schedule, error) {
	var schedule *Schedule
	err := v.borrow(func(w *worker) (fault *Fault) {
		schedule, fault = w.schedule(policy, basis)
		return fault
	})
	return schedule, err
}

// ByCause splits the net premium and reserve of a policy on one life.
func (v *Valuer) ByCause(policy *Policy, basis *Basis) (*Splits, error) {
	var splits *Splits
	err := v.borrow(func(w *worker) (fault *Fault) {
		splits, fault = w.splits(policy, basis)
		return fault
	})
	return splits, err
}
