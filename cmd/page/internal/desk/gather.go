package desk

import (
	"slices"
	"strings"

	"xlval/internal/base/seal"
)

// gather says which of the held files stay beside those that have just been chosen.
func (j Job) gather() (reply Reply, err error) {
	inputs := make([]input, len(j.Files))
	var chosen, held []input
	for i, file := range j.Files {
		if file.Role != Chosen && file.Role != Book {
			continue
		}
		if inputs[i], err = j.look(newFolder(), file); err != nil {
			return reply, err
		}
		if file.Role == Chosen {
			chosen = append(chosen, inputs[i])
		} else {
			held = append(held, inputs[i])
		}
	}
	isAfresh := j.Task == Open && slices.ContainsFunc(chosen, input.mayBeMain)
	bringsMain, bringsValued := slices.ContainsFunc(chosen, input.isUnvaluedMain), slices.ContainsFunc(chosen, input.isValued)
	// Beside a main workbook that has not been valued, a valued one is last month's.
	holdsMain := slices.ContainsFunc(held, input.isUnvaluedMain)
	isReplaced := func(file File, in input) bool {
		switch {
		case file.Role == Previous:
			return bringsValued && (holdsMain || bringsMain)
		case file.Role != Book:
			return false
		case in.isValued():
			return bringsValued || bringsMain && !holdsMain
		}
		return bringsMain && in.isUnvaluedMain() || slices.ContainsFunc(chosen, func(c input) bool { return strings.EqualFold(c.path, in.path) })
	}
	for i, file := range j.Files {
		if file.Role == Chosen || !isAfresh && !isReplaced(file, inputs[i]) {
			reply.Stay = append(reply.Stay, i)
		}
	}
	return reply, nil
}

func (in input) isUnvaluedMain() bool { return in.has(seal.Basis) && !in.isValued() }

// mayBeMain is true too of a workbook that cannot be read.
func (in input) mayBeMain() bool {
	return in.has(seal.Basis) || in.isValued() || in.isWorkbook && in.sheets == nil
}
