// Package idset finds repeated policy ids without keeping the ids.
//
// It keeps 72 bits of each id's hash and a line number, in 12 bytes. Among ten
// million ids, the chance that any two different ones are taken for the same is
// about 1 in 100,000,000. The hash is seeded afresh for each set, so no pair of
// ids collides run after run.
package idset

import "hash/maphash"

// Each shard grows by itself, so that growth never holds the whole set twice.
const (
	shardCount = 256
	firstSize  = 64
)

// Set remembers the line on which each id was first seen.
type Set struct {
	shardSeed, slotSeed maphash.Seed
	shards              [shardCount]shard
}

// shard is a hash table with linear probing, at most three quarters full.
type shard struct {
	slots []slot
	used  int
}

// slot is empty while its line is 0. The hash is split to avoid padding.
type slot struct{ high, low, line uint32 }

// New returns an empty set.
func New() *Set {
	return &Set{shardSeed: maphash.MakeSeed(), slotSeed: maphash.MakeSeed()}
}

// Add records an id on a line above 0. If the id is there already, Add returns
// the line of the first.
func (s *Set) Add(id string, line uint32) (first uint32, repeated bool) {
	part := &s.shards[maphash.String(s.shardSeed, id)%shardCount]
	if 4*part.used >= 3*len(part.slots) {
		part.grow()
	}
	hash := maphash.String(s.slotSeed, id)
	added := slot{high: uint32(hash >> 32), low: uint32(hash), line: line}
	place := part.find(added)
	if place.line != 0 {
		return place.line, true
	}
	*place = added
	part.used++
	return 0, false
}

// Line returns the line on which an id was seen, or 0.
func (s *Set) Line(id string) uint32 {
	part := &s.shards[maphash.String(s.shardSeed, id)%shardCount]
	if part.used == 0 {
		return 0
	}
	hash := maphash.String(s.slotSeed, id)
	return part.find(slot{high: uint32(hash >> 32), low: uint32(hash)}).line
}

// find returns the slot with the same hash, or the empty one where it belongs.
func (s *shard) find(wanted slot) *slot {
	mask := uint32(len(s.slots) - 1)
	for i := wanted.low & mask; ; i = (i + 1) & mask {
		if at := &s.slots[i]; at.line == 0 || at.low == wanted.low && at.high == wanted.high {
			return at
		}
	}
}

func (s *shard) grow() {
	old := s.slots
	s.slots = make([]slot, max(firstSize, 2*len(old)))
	for _, kept := range old {
		if kept.line != 0 {
			*s.find(kept) = kept
		}
	}
}
