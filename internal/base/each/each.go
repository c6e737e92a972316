// Package each holds the steps on lists that package slices lacks.
package each

// Map returns what a function gives for each item, in order, or nil if there is none.
func Map[T, U any](items []T, of func(T) U) []U {
	if len(items) == 0 {
		return nil
	}
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = of(item)
	}
	return mapped
}

// Where returns the items that pass a test, in order, or nil if none does.
func Where[T any](items []T, test func(T) bool) []T {
	var passed []T
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// Largest returns the largest size of any item, and at least 0.
func Largest[T any, N int | float64](items []T, size func(T) N) (largest N) {
	for _, item := range items {
		largest = max(largest, size(item))
	}
	return largest
}
