package reconcile_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"xlval"
	"xlval/internal/base/each"
)

var (
	wide = flag.Int("wide", 0, "plant each kind of cause `N` times in each of several books")
	only = flag.String("books", "", "plant only in the books whose names match this `PATTERN`")
)

// plantedBooks yields each book with its name.
func plantedBooks(yield func(string, []byte) bool) {
	if regexp.MustCompile(*only).MatchString("small") && !yield("small", smallBook(36)) || *wide == 0 {
		return
	}
	paths := []string{"../../../samples/office.xlsx"}
	for _, name := range []string{"office", "standard-plans", "spot-curve", "several-lives", "three-bases", "loan-cover", "with-profits", "states", "preliminary-term"} {
		paths = append(paths, "../../../golden/cases/"+name+".xlsx")
	}
	for _, path := range paths {
		if regexp.MustCompile(*only).MatchString(path) && !yield(path, withCounts(path)) {
			return
		}
	}
}

// plant returns a system with some kinds of cause, each of which moves at least three
// figures, and its figures; or nil if the book gives them no room.
func plant(t *testing.T, book []byte, seed uint64, chosen ...int) (*system, []figure) {
	const tries = 6
	for try := range uint64(tries) {
		// Each cause has dice of its own, so that it can be left out.
		build := func(without int) (*system, []figure) {
			s := newSystem(book)
			for n, kind := range chosen {
				if s.Rand = rand.New(rand.NewPCG(seed, 100*try+uint64(n))); n != without {
					kinds[kind].plant(s)
				}
			}
			return s, s.figures(t)
		}
		s, figures := build(-1)
		shows := figures != nil
		for n := 0; shows && n < len(chosen); n++ {
			_, others := build(n)
			shows = moves(figures, others, s.decimals()) >= 3
		}
		if shows {
			return s, figures
		}
	}
	return nil, nil
}

func (s *system) decimals() int { return map[bool]int{false: 2, true: 4}[s.unit > 1] }

// confine keeps a system's differences to the policies with one value in a column.
func (s *system) confine(t *testing.T, book []byte, figures []figure) bool {
	plain, rows := newSystem(book).figures(t), s.table("Policies")
	column := oneOf(s, "Product", "Sex", "Mode", "Frequency")
	value := oneOf(s, rows...)[column]
	whole := slices.Clone(figures)
	for i := range figures {
		if rows[i][column] != value {
			figures[i] = plain[i]
		}
	}
	s.words = append(s.words, value)
	return value != "" && moves(figures, plain, 2) >= 3 && moves(figures, whole, 2) >= 3
}

// tally counts the plantings in which the first explanation gave every figure, and those in which it also named the causes.
type tally struct{ planted, exact, named int }

func (c *tally) try(t *testing.T, book []byte, seed uint64, confined bool, chosen ...int) {
	s, figures := plant(t, book, seed, chosen...)
	if s == nil || confined && !s.confine(t, book, figures) {
		return
	}
	start := time.Now()
	r := reconcile(t, book, asCSV(figures, s.decimals()), xlval.Theirs{})
	best := best(r)
	isExact := best.Explains == r.Differ && best.Breaks == 0
	// Two causes that give the same figures are joint first.
	causes := strings.Join(each.Map(r.Explanations, func(x xlval.Explanation) string { return x.Cause }), " or ")
	isNamed := isExact && !slices.ContainsFunc(s.words, func(word string) bool { return !strings.Contains(causes, word) })
	c.planted++
	if isExact {
		c.exact++
	}
	if isNamed {
		c.named++
	} else {
		t.Logf("seed %d: planted %q; found %q, which explains %d of %d (%.1f s)", seed, s.words, causes, best.Explains, r.Differ, time.Since(start).Seconds())
	}
}

func (c *tally) check(t *testing.T) {
	t.Logf("%d planted, %d explained in full, %d by the causes planted", c.planted, c.exact, c.named)
	if c.planted == 0 || 10*c.named < 9*c.planted {
		t.Errorf("the cause came first in %d of %d plantings, want 9 in 10", c.named, c.planted)
	}
}

// plantAll plants each kind of cause with so many others. Of the kinds, a quick run takes one in every few.
func plantAll(t *testing.T, others, every int, confined bool) {
	var c tally
	for path, book := range plantedBooks {
		t.Log(path)
		for n := range max(1, *wide) * len(kinds) {
			if *wide == 0 && n%every != others%every {
				continue
			}
			seed := uint64(1000*others + n)
			chosen := slices.DeleteFunc(rand.New(rand.NewPCG(seed, 7)).Perm(len(kinds)), func(kind int) bool { return kind == n%len(kinds) })
			c.try(t, book, seed, confined, append(chosen[:others], n%len(kinds))...)
		}
	}
	c.check(t)
}

func TestFindsEachCauseAlone(t *testing.T)      { plantAll(t, 0, 1, false) }
func TestFindsPairs(t *testing.T)               { plantAll(t, 1, 1, false) }
func TestFindsThreeTogether(t *testing.T)       { plantAll(t, 2, 4, false) }
func TestFindsCauseOfSomePolicies(t *testing.T) { plantAll(t, 0, 2, true) }

// noises have no cause.
var noises = []func(r *rand.Rand, x float64) float64{
	func(r *rand.Rand, x float64) float64 { return x * (1 + 0.01*r.NormFloat64()) },
	func(r *rand.Rand, x float64) float64 { return x + 0.02*r.NormFloat64() },
	func(r *rand.Rand, x float64) float64 { return x * (1 + 0.05*r.Float64()) },
	func(r *rand.Rand, x float64) float64 { return x + math.Floor(1.1*r.Float64())*500*r.NormFloat64() },
	func(r *rand.Rand, x float64) float64 { return x + 100*r.Float64() },
	func(r *rand.Rand, _ float64) float64 { return 50_000 * r.Float64() },
	func(r *rand.Rand, x float64) float64 { return x * (1 + 0.3*r.NormFloat64()) },
	func(r *rand.Rand, x float64) float64 { return x + 50*r.NormFloat64() },
}

func TestNoiseHasNoCause(t *testing.T) {
	for path, book := range plantedBooks {
		plain := newSystem(book).figures(t)
		for n := range max(1, *wide) * len(noises) {
			random, figures := rand.New(rand.NewPCG(3, uint64(n))), slices.Clone(plain)
			for i := range figures {
				figures[i].value = noises[n%len(noises)](random, figures[i].value)
			}
			if r := reconcile(t, book, asCSV(figures, 2), xlval.Theirs{}); r.Explanations != nil {
				t.Errorf("%s, noise %d: %s", path, n, fmt.Sprint(r.Explanations[0]))
			}
		}
	}
}
