package deflate

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// code is some bits in the order in which they are written, the lowest first.
type code struct{ bits, size uint32 }

const longestCode = 15

func lowBits(n uint, size int) code { return code{uint32(n) & (1<<size - 1), uint32(size)} }

// then joins two codes.
func (c code) then(next code) code { return code{c.bits | next.bits<<c.size, c.size + next.size} }

// reversed returns a Huffman code, which is written from its highest bit (3.1.1).
func reversed(n uint32, size int) code { return code{bits.Reverse32(n) >> (32 - size), uint32(size)} }

// setCodes gives every symbol a code, in the order of their sizes (3.2.2).
func setCodes(codes []code, counts []int) {
	sizes := sizesFor(counts)
	next := uint32(0)
	for size := 1; size <= longestCode; size++ {
		next *= 2
		for symbol := range codes {
			if sizes[symbol] == size {
				codes[symbol] = reversed(next, size)
				next++
			}
		}
	}
}

// sizesFor gives a symbol with the share p of the counts ⌈-log₂ p⌉ bits, as Shannon
// did. It then shortens the commonest until no code is left over, since an inflater
// may refuse a set with gaps.
func sizesFor(counts []int) (sizes [literalSymbols]int) {
	total := 0
	for _, count := range counts {
		total += count
	}
	// Adding this to each count keeps every share above 2^-longestCode.
	least := total>>(longestCode-1) + 1
	total += least * len(counts)
	symbols, spare := make([]int, len(counts), literalSymbols), 1<<longestCode
	for symbol, count := range counts {
		sizes[symbol], symbols[symbol] = bits.Len(uint((total-1)/(count+least))), symbol
		spare -= 1 << (longestCode - sizes[symbol])
	}
	slices.SortStableFunc(symbols, func(a, b int) int { return counts[b] - counts[a] })
	// What is spare is a multiple of the longest code's part, so each round takes some.
	for spare > 0 {
		for _, symbol := range symbols {
			if part := 1 << (longestCode - sizes[symbol]); part <= spare {
				sizes[symbol], spare = sizes[symbol]-1, spare-part
			}
		}
	}
	return sizes
}

// bitWriter holds fewer than 32 bits that are not yet among its bytes.
type bitWriter struct {
	bytes []byte
	held  uint64
	size  uint32
}

func (w *bitWriter) write(c code) {
	w.held |= uint64(c.bits) << (w.size & 63)
	if w.size += c.size; w.size >= 32 {
		w.bytes = binary.LittleEndian.AppendUint32(w.bytes, uint32(w.held))
		w.held, w.size = w.held>>32, w.size-32
	}
}

// literals writes two at a time, as they are most of the work.
func (w *bitWriter) literals(text []byte, codes *[literalSymbols]code) {
	for ; len(text) >= 2; text = text[2:] {
		w.write(codes[text[0]].then(codes[text[1]]))
	}
	if len(text) == 1 {
		w.write(codes[text[0]])
	}
}

// header starts a block with codes of its own (3.2.7). Their sizes are written in
// four bits each, without the three symbols for repeats, which are listed first.
func (w *bitWriter) header(literals, distances []code) {
	const notFinalAndDynamic, repeatSymbols, sizeSymbols = 0b100, 3, 16
	w.write(code{notFinalAndDynamic, 3})
	w.write(code{literalSymbols - 257, 5})
	w.write(code{distanceSymbols - 1, 5})
	w.write(code{repeatSymbols + sizeSymbols - 4, 4})
	w.write(code{0, 3 * repeatSymbols})
	for range sizeSymbols {
		w.write(code{4, 3})
	}
	for _, codes := range [][]code{literals, distances} {
		for _, c := range codes {
			w.write(reversed(c.size, 4))
		}
	}
}

// flush ends on a whole byte, by a stored block of no length (3.2.4).
func (w *bitWriter) flush() {
	w.write(code{0, 3})
	w.bytes = binary.LittleEndian.AppendUint32(w.bytes, uint32(w.held))[:len(w.bytes)+int(w.size+7)/8]
	w.bytes, w.held, w.size = append(w.bytes, 0, 0, 0xFF, 0xFF), 0, 0
}
