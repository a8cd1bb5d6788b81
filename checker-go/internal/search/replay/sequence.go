package replay

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// sequences describes a problem's strings, or its lists as strings with a fixed
// number of bytes for each element.
type sequences struct {
	initial string
	// text is each operation's argument or result.
	text []string
	// reads lists each key's reads by text, so that those with a common start are together.
	reads problem.Lists
	// pieceOf has the piece of each update.
	pieceOf []*piece
	// ends has where each read's parse ends, and starts where each key's initial value does.
	ends, starts []*boundary
}

func planSequence(pl *plan) {
	s := &sequences{
		initial: pl.InitialState.Text, text: make([]string, len(pl.Ops)), reads: pl.byKey((*problem.Op).Reads),
		pieceOf: make([]*piece, len(pl.Ops)), ends: make([]*boundary, len(pl.Ops)), starts: make([]*boundary, pl.Keys()),
	}
	size, onlyGrows := make([]int64, len(pl.Ops)), true
	for id := range problem.ID(len(pl.Ops)) {
		s.text[id], onlyGrows = pl.Data(id).Text, onlyGrows && !pl.isPut(id)
	}
	if pl.Type == model.List {
		pl.spellLists(s)
	}
	updates := pl.UpdatesByKey()
	for key := int32(0); int(key) < pl.Keys() && !pl.refuted(); key++ {
		slices.SortStableFunc(s.reads.Of(key), func(a, b problem.ID) int { return strings.Compare(s.text[a], s.text[b]) })
		pl.parse(s, key, updates.Of(key))
	}
	if onlyGrows && !pl.refuted() {
		for id, text := range s.text {
			if size[id] = int64(len(text)); pl.Ops[id].Reads() {
				size[id] -= int64(len(s.initial))
			}
		}
		pl.orderReadsBySize(size).schedule()
	}
	pl.sequences, pl.fewStates, pl.newGuide = s, true, func(p *prefix) guide { return newSequenceGuide(p, s) }
}

func (pl *plan) isPut(id problem.ID) bool {
	return pl.Ops[id].Updates() && pl.Data(id).Kind != history.Append
}

// spellLists refutes the level unless each read is a start of its key's longest.
func (pl *plan) spellLists(s *sequences) {
	const width = 8
	spell := func(elements ...history.Value) string {
		bytes := make([]byte, 0, width*len(elements))
		for _, element := range elements {
			bytes = binary.BigEndian.AppendUint64(bytes, uint64(element))
		}
		return string(bytes)
	}
	s.initial = spell(pl.InitialState.Elements...)
	for id := range problem.ID(len(pl.Ops)) {
		if pl.Ops[id].Updates() {
			s.text[id] = spell(pl.Data(id).Element)
		}
	}
	for key := range int32(pl.Keys()) {
		reads := s.reads.Of(key)
		slices.SortStableFunc(reads, func(a, b problem.ID) int { return cmp.Compare(len(pl.Data(a).Elements), len(pl.Data(b).Elements)) })
		for i := 1; i < len(reads); i++ {
			if shorter := pl.Data(reads[i-1]).Elements; !slices.Equal(shorter, pl.Data(reads[i]).Elements[:len(shorter)]) {
				pl.refute(min(reads[i-1], reads[i]), max(reads[i-1], reads[i]))
				return
			}
		}
		if len(reads) > 0 {
			longest := spell(pl.Data(reads[len(reads)-1]).Elements...)
			for _, read := range reads {
				s.text[read] = longest[:width*len(pl.Data(read).Elements)]
			}
		}
	}
}

// A match is a string, known by its length and by the range of a key's sorted reads that start with it.
type match struct{ from, to, length int }

// extend returns the match with the text appended.
func (s *sequences) extend(key int32, of match, text string) match {
	reads := s.reads.Of(key)[of.from:of.to]
	next := func(i int) string {
		rest := s.text[reads[i]][of.length:]
		return rest[:min(len(rest), len(text))]
	}
	from := sort.Search(len(reads), func(i int) bool { return next(i) >= text })
	count := sort.Search(len(reads)-from, func(i int) bool { return next(from+i) != text })
	return match{of.from + from, of.from + from + count, of.length + len(text)}
}

func (s *sequences) matchOf(key int32, text string) match {
	return s.extend(key, match{to: len(s.reads.Of(key))}, text)
}
