package reconcile

import (
	"math"
	"sync"
)

// progress guesses how far a search of unknown length has come.
type progress struct {
	tell func(float64)
	mu   sync.Mutex
	// trials and books count the valuations of a sample, and of the whole book.
	trials, books, told float64
}

func (p *progress) tried(whole bool) {
	p.mu.Lock()
	if whole {
		p.books++
	} else {
		p.trials++
	}
	p.mu.Unlock()
	p.confirming(0)
}

// confirming is told what part of the whole book has been valued once more.
func (p *progress) confirming(part float64) {
	const usualTrials, usualBooks = 400, 4
	p.mu.Lock()
	defer p.mu.Unlock()
	p.told = max(p.told, searchedAt-(searchedAt-valuedAt)*math.Exp(-p.trials/usualTrials-(p.books+part)/usualBooks))
	p.tell(p.told)
}
