// Package idset finds repeated policy ids without keeping the ids.
//
// It keeps 72 bits of each id's hash and a line number, in 12 bytes. Among ten
// million ids, the chance that any two different ones are taken for the same is
// about 1 in 100,000,000. The hash is seeded afresh for each set, so no pair of
// ids collides run after run.
package idset

import (
	"cmp"
	"hash/maphash"
)

// Each shard grows by itself, so that growth never holds the whole set twice.
const (
	shardCount = 256
	firstSize  = 64
)

// Set remembers the line on which each id was first seen.
type Set struct {
	shardSeed, slotSeed maphash.Seed
	shards              [shardCount]shard
	// While each id comes after the last, as in a sorted list, none can be repeated.
	// The shards then only list their slots, which spares a wait for memory on each.
	last       string
	isSearched bool
}

// shard is a list or, once the set is searched, a hash table with linear probing, at most three quarters full.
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
	part, added := s.locate(id, line)
	if !s.isSearched && cmp.Or(cmp.Compare(len(id), len(s.last)), cmp.Compare(id, s.last)) > 0 {
		s.last = id
		part.list(added)
		return 0, false
	}
	s.startSearching()
	if 4*part.used >= 3*len(part.slots) {
		part.rehash()
	}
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
	s.startSearching()
	part, wanted := s.locate(id, 0)
	return part.find(wanted).line
}

func (s *Set) locate(id string, line uint32) (*shard, slot) {
	hash := maphash.String(s.slotSeed, id)
	return &s.shards[maphash.String(s.shardSeed, id)%shardCount], slot{high: uint32(hash >> 32), low: uint32(hash), line: line}
}

func (s *Set) startSearching() {
	if s.isSearched {
		return
	}
	s.isSearched = true
	for i := range s.shards {
		s.shards[i].rehash()
	}
}

// list doubles the room itself, as append's smaller steps would touch more memory.
func (s *shard) list(added slot) {
	if s.used == cap(s.slots) {
		s.slots = append(make([]slot, 0, max(firstSize, 2*s.used)), s.slots...)
	}
	s.slots, s.used = append(s.slots, added), s.used+1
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

// rehash makes the smallest table that has room for another slot.
func (s *shard) rehash() {
	old, size := s.slots, firstSize
	for 4*s.used >= 3*size {
		size *= 2
	}
	s.slots = make([]slot, size)
	for _, kept := range old {
		if kept.line != 0 {
			*s.find(kept) = kept
		}
	}
}
