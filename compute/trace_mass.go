package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/trace"
)

// traceLeaving follows each exit by the basis's Mass into the state that it leads to.
func (t tracer) traceLeaving(v, ceded *valued) (all []trace.Leaving, fault *Fault) {
	if len(v.basis.Mass) == 0 {
		return nil, nil
	}
	var staying Result
	if fault = t.w.meanAndDeviation(v, &staying); fault != nil {
		return nil, fault
	}
	if fault = t.w.state(v, &staying); fault != nil {
		return nil, fault
	}
	for _, o := range v.leaving {
		at, rows := v.exitToday(t.w.stating(v, staying.Reserve), o.cause)
		l := trace.Leaving{Decrement: o.cause, Exit: trace.Exit{Rows: rows, Closes: at.Stage == calendar.Closing}}
		l.Runs, fault = t.runs(v, ceded, func(side *valued) standing {
			if o.state == recursion.Out {
				return o.standing
			}
			return standing{side.unit.slot[o.state], o.entered}
		})
		if fault != nil {
			return nil, fault
		}
		all = append(all, l)
	}
	return all, nil
}
