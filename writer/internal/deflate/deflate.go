// Package deflate compresses text whose writer knows where it repeats, as in the
// rows of a table of figures: the tags of each cell stand in the row above, and
// its digits stand nowhere. A general compressor spends most of its time on
// searching for both. The format is that of RFC 1951, whose sections are cited.
package deflate

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Hint says that the text around At is likely to be that around From, an earlier
// place. A wrong hint costs only room.
type Hint struct{ At, From int }

// The limits of a match, and the sizes of the two alphabets (3.2.5).
const (
	shortest, longest = 4, 257
	farthest          = 32 << 10

	endOfBlock      = 256
	literalSymbols  = 286
	distanceSymbols = 30
)

// match is a stretch of the text that repeats what stands so far before it.
type match struct{ start, length, distance int }

// Encoder keeps its memory from one block to the next. The zero Encoder is ready.
type Encoder struct {
	matches   []match
	literals  [literalSymbols]code
	distances [distanceSymbols]code
	out       bitWriter
}

// Block compresses a text, given hints in the order of At. The result lasts until
// the next call. It refers to nothing before it, ends on a whole byte and is not
// final, so it can stand between the flushed blocks of any other compressor.
func (e *Encoder) Block(text []byte, hints []Hint) []byte {
	e.findMatches(text, hints)
	e.fitCodes(text)
	w, literals, distances := &e.out, &e.literals, &e.distances
	w.bytes = w.bytes[:0]
	w.header(literals[:], distances[:])
	done := 0
	for _, m := range e.matches {
		w.literals(text[done:m.start], literals)
		symbol, extra := lengthSymbol(m.length)
		w.write(literals[symbol].then(extra))
		symbol, extra = distanceSymbol(m.distance)
		w.write(distances[symbol].then(extra))
		done = m.start + m.length
	}
	w.literals(text[done:], literals)
	w.write(literals[endOfBlock])
	w.flush()
	return w.bytes
}

// findMatches stretches each hint both ways, as far as the text bears it out.
func (e *Encoder) findMatches(text []byte, hints []Hint) {
	e.matches = e.matches[:0]
	done := 0
	for _, hint := range hints {
		start, distance := hint.At, hint.At-hint.From
		if start < done || hint.From < 0 || distance < 1 || distance > farthest {
			continue
		}
		for start > max(done, distance) && text[start-1] == text[start-1-distance] {
			start--
		}
		end := hint.At + commonStart(text[hint.At:], text[hint.From:])
		for end-start >= shortest {
			length := min(end-start, longest)
			e.matches = append(e.matches, match{start, length, distance})
			start += length
			done = start
		}
	}
}

// commonStart counts the bytes at the start of a that are also at the start of b, which is longer.
func commonStart(a, b []byte) (n int) {
	for ; n+8 <= len(a); n += 8 {
		if differing := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differing != 0 {
			return n + bits.TrailingZeros64(differing)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}

// fitCodes fits the two codes to the last eighth of the matches and the text between
// them. The rest of a table is much the same, and every symbol gets a code anyway.
func (e *Encoder) fitCodes(text []byte) {
	var literalCounts [literalSymbols]int
	var distanceCounts [distanceSymbols]int
	end := len(text)
	for _, m := range slices.Backward(e.matches[len(e.matches)*7/8:]) {
		for _, c := range text[m.start+m.length : end] {
			literalCounts[c]++
		}
		length, _ := lengthSymbol(m.length)
		distance, _ := distanceSymbol(m.distance)
		literalCounts[length]++
		distanceCounts[distance]++
		end = m.start
	}
	setCodes(e.literals[:], literalCounts[:])
	setCodes(e.distances[:], distanceCounts[:])
}

// lengthSymbol gives a length as a symbol and its extra bits. From 11 on, there
// are four symbols to each doubling (3.2.5).
func lengthSymbol(length int) (symbol int, extra code) {
	n := uint(length - 3)
	size := max(bits.Len(n)-3, 0)
	return endOfBlock + 1 + 4*size + int(n>>size), lowBits(n, size)
}

// distanceSymbol is like lengthSymbol, with two symbols to each doubling from 5 on.
func distanceSymbol(distance int) (symbol int, extra code) {
	n := uint(distance - 1)
	size := max(bits.Len(n)-2, 0)
	return 2*size + int(n>>size), lowBits(n, size)
}
