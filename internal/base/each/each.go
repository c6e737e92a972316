// Package each holds the one step on lists that package slices lacks.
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
