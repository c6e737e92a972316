package reader

import (
	"encoding/binary"
	"math"

	"xlval/internal/base/sheet"
)

// memoSize bounds a memo, since some books have another rating on every row.
const memoSize = 8192

// memo keeps what was worked out for a set of cells. Looking up allocates
// nothing. The zero memo is empty.
type memo[T any] struct {
	known map[string]T
	key   []byte
}

// start begins a key.
func (m *memo[T]) start() { m.key = m.key[:0] }

// add adds a cell to the key.
func (m *memo[T]) add(cell sheet.Cell) {
	m.key = append(m.key, byte(cell.Kind))
	switch cell.Kind {
	case sheet.Blank:
	case sheet.Number:
		m.key = append(m.key, byte(cell.Style), cell.Width)
		m.key = binary.LittleEndian.AppendUint64(m.key, math.Float64bits(cell.Number))
	default:
		m.key = binary.AppendUvarint(m.key, uint64(len(cell.Text)))
		m.key = append(m.key, cell.Text...)
	}
}

// get returns what was kept for the key, or keeps what work gives.
func (m *memo[T]) get(work func() T) T {
	value, found := m.known[string(m.key)]
	if found {
		return value
	}
	if m.known == nil || len(m.known) == memoSize {
		m.known = map[string]T{}
	}
	value = work()
	m.known[string(m.key)] = value
	return value
}

// of is get for a key of one cell.
func (m *memo[T]) of(cell sheet.Cell, work func() T) T {
	m.start()
	m.add(cell)
	return m.get(work)
}
