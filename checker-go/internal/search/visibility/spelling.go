package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A piece is a text, with the updates that write it.
type piece struct {
	length  int
	updates []problem.ID
}

// A lexicon has the pieces of one key's appends, or of its puts.
type lexicon struct {
	pieces  map[string]*piece
	lengths []int
}

func (l *lexicon) add(text string, update problem.ID) {
	if l.pieces == nil {
		l.pieces = map[string]*piece{}
	}
	if l.pieces[text] == nil {
		l.pieces[text] = &piece{length: len(text)}
		if at, known := slices.BinarySearch(l.lengths, len(text)); !known {
			l.lengths = slices.Insert(l.lengths, at, len(text))
		}
	}
	l.pieces[text].updates = append(l.pieces[text].updates, update)
}

// A match is a piece at a position of a result. A put's is at start.
type match struct {
	at int
	*piece
}

const start = -1

func (m match) end() int { return max(m.at, 0) + m.length }

// spell returns, in order of position, the matches that are part of some way to
// write a text as one put and then appends. It also counts its steps.
func spell(text string, puts, appends *lexicon) (matches []match, steps int) {
	reached := make([]bool, len(text)+1)
	try := func(l *lexicon, at int) {
		rest := text[max(at, 0):]
		for _, length := range l.lengths {
			if steps++; length > len(rest) {
				return
			}
			if p := l.pieces[rest[:length]]; p != nil {
				matches = append(matches, match{at, p})
				reached[match{at, p}.end()] = true
			}
		}
	}
	try(puts, start)
	for at := range len(text) {
		if reached[at] {
			try(appends, at)
		}
	}
	finishes, kept := reached, len(matches)
	clear(finishes[:len(text)])
	for _, m := range slices.Backward(matches) {
		if finishes[m.end()] {
			if kept--; m.at != start {
				finishes[m.at] = true
			}
			matches[kept] = m
		}
	}
	return matches[kept:], steps
}
