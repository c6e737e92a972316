package parse

// Distance counts the slips of typing that turn one name into another.
func Distance(a, b string) int {
	x, y := []rune(a), []rune(b)
	if len(x) > longestCompared || len(y) > longestCompared {
		return longestCompared
	}
	return distance(x, y)
}
