package phrase

import "slices"

// Conventions returns the words for Paid on a cause, those for any other Paid, and
// the timings that take no parameter. The first of each is the default.
func Conventions() (claimTimes, regular, plainTimings []string) {
	return claimPeriods.Names(), frequencies.Names(), slices.DeleteFunc(slices.Clone(timings.names), func(name string) bool {
		return timings.meaning[Key(name)].parameters > 0
	})
}
