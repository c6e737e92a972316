package deflate

import (
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// inflate reads blocks with the standard library, which refuses codes with gaps.
func inflate(blocks []byte) ([]byte, error) {
	finalEmptyBlock := []byte{1, 0, 0, 0xFF, 0xFF}
	return io.ReadAll(flate.NewReader(bytes.NewReader(slices.Concat(blocks, finalEmptyBlock))))
}

func TestAnyTextComesBackWhateverTheHints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var encoder Encoder
		var whole, blocks []byte
		for range rapid.IntRange(1, 3).Draw(t, "blocks") {
			var text []byte
			for range rapid.IntRange(0, 6).Draw(t, "runs") {
				run := rapid.SliceOfN(rapid.Byte(), 0, 40).Draw(t, "run")
				text = append(text, bytes.Repeat(run, rapid.IntRange(1, 2000).Draw(t, "times"))...)
			}
			var hints []Hint
			for _, at := range slices.Sorted(slices.Values(rapid.SliceOf(rapid.IntRange(0, len(text))).Draw(t, "places"))) {
				hints = append(hints, Hint{at, at - rapid.IntRange(-1, 50).Draw(t, "distance")})
			}
			whole, blocks = append(whole, text...), append(blocks, encoder.Block(text, hints)...)
		}
		if got, err := inflate(blocks); err != nil || !bytes.Equal(got, whole) {
			t.Fatalf("%d bytes came back as %d, with %v", len(whole), len(got), err)
		}
	})
}

func TestEveryLengthAndDistanceComesBack(t *testing.T) {
	noise := make([]byte, farthest+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	var encoder Encoder
	check := func(length, distance int) {
		text := slices.Clone(noise[:distance])
		for range length {
			text = append(text, text[len(text)-distance])
		}
		if got, err := inflate(encoder.Block(text, []Hint{{distance, 0}})); err != nil || !bytes.Equal(got, text) {
			t.Fatalf("a match of %d at a distance of %d gave %v", length, distance, err)
		}
	}
	for length := range 2*longest + shortest {
		check(length, 1+length%20)
	}
	for distance := 2; distance <= farthest; distance *= 2 {
		for _, near := range []int{distance * 3 / 4, distance*3/4 + 1, distance, distance + 1} {
			check(10, near)
		}
	}
}

func TestCodesAreCompleteAndShortEnough(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.OneOf(rapid.Just(0), rapid.IntRange(0, 1<<22))
		counts := rapid.SliceOfN(count, distanceSymbols, literalSymbols).Draw(t, "counts")
		kraft, sizes := 0, sizesFor(counts)
		for _, size := range sizes[:len(counts)] {
			if size < 1 || size > longestCode {
				t.Fatalf("a code has %d bits", size)
			}
			kraft += 1 << (longestCode - size)
		}
		if kraft != 1<<longestCode {
			t.Fatalf("the codes fill %d of %d", kraft, 1<<longestCode)
		}
	})
}

func figures() (text []byte, hints []Hint) {
	random := rand.New(rand.NewPCG(1, 2))
	var above [10]int
	for row := range 400 {
		text = fmt.Appendf(text, `<row r="%d">`, row+1)
		for column := range above {
			text = fmt.Appendf(text, `<c s="7"><v>%v`, 1e5*random.Float64())
			hints, above[column] = append(hints, Hint{len(text), above[column]}), len(text)
			text = append(text, "</v></c>"...)
		}
		text = append(text, "</row>"...)
	}
	return text, hints
}

func TestFiguresTakeNoMoreRoomThanByTheStandardLibrary(t *testing.T) {
	text, hints := figures()
	var standard bytes.Buffer
	w, _ := flate.NewWriter(&standard, flate.BestSpeed)
	if _, err := w.Write(text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if got := len(new(Encoder).Block(text, hints)); got > standard.Len() {
		t.Errorf("took %d bytes, against %d", got, standard.Len())
	}
}

func BenchmarkFigures(b *testing.B) {
	text, hints := figures()
	var encoder Encoder
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		encoder.Block(text, hints)
	}
}
