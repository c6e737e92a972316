package parse

import (
	"slices"
	"strings"
)

// LeavesOut reports whether a While plainly does not hold in a named state. A blank one is not judged.
func LeavesOut(while, state string) bool {
	while, state = Fold(while), Fold(state)
	isPlain := while != "" && !strings.ContainsAny(while, "()") && !slices.Contains(strings.Fields(while), "not")
	return while == "not "+state || isPlain && !slices.Contains(strings.Split(while, " or "), state)
}
