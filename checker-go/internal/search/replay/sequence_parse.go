package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A piece is a text, with the updates of one key that put it or append it.
type piece struct {
	puts, appends []problem.ID
	// shown says that a read could have the piece from one of its appends.
	shown bool
	// uses are the boundaries that an append of the piece must have led to.
	uses []*boundary
	// start is the boundary that a put of the piece leads to, if a read starts with it.
	start *boundary
}

// A boundary is a start of some read that a put and some appends could make.
type boundary struct {
	// ambiguous says that more than one series of pieces makes it.
	ambiguous bool
	// It is made by appending last to parent or, if that is nil, by a put or from the start.
	parent *boundary
	last   *piece
	// neededBy is a read whose only parse passes through it, or noOp.
	neededBy problem.ID
}

// parse finds the ways in which a key's pieces make up its reads. It refutes the
// level if a read has none, or if reads need a piece more often than it was appended.
func (pl *plan) parse(s *sequences, key int32, updates []problem.ID) {
	p := &parser{pieces: map[string]*piece{}}
	for _, id := range updates {
		piece, length := p.pieceFor(s.text[id]), len(s.text[id])
		if s.pieceOf[id] = piece; pl.isPut(id) {
			piece.puts, p.startLengths = append(piece.puts, id), append(p.startLengths, length)
		} else if piece.appends = append(piece.appends, id); length > 0 {
			p.appendLengths, p.longestAppend = append(p.appendLengths, length), max(p.longestAppend, length)
		}
	}
	p.initial, p.startLengths = p.pieceFor(s.initial), append(p.startLengths, len(s.initial))
	slices.Sort(p.startLengths)
	slices.Sort(p.appendLengths)
	p.startLengths, p.appendLengths = slices.Compact(p.startLengths), slices.Compact(p.appendLengths)

	for _, read := range s.reads.Of(key) {
		end := p.next(s.text[read])
		if s.ends[read] = end; end == nil {
			pl.refute(read)
			return
		}
		for b := end; b != nil && !b.ambiguous && b.neededBy == noOp; b = b.parent {
			if b.neededBy = read; b.parent == nil {
				break
			}
			if b.last.uses = append(b.last.uses, b); len(b.last.uses) > len(b.last.appends) {
				pl.refute(neededBy(b.last.uses)...)
				return
			}
		}
	}
	s.starts[key] = p.initial.start
}

func neededBy(boundaries []*boundary) (reads []problem.ID) {
	for _, b := range boundaries {
		reads = append(reads, b.neededBy)
	}
	slices.Sort(reads)
	return slices.Compact(reads)
}

// A parser takes texts in sorted order, and parses only what each adds to the one before.
type parser struct {
	pieces                      map[string]*piece
	initial                     *piece
	startLengths, appendLengths []int
	longestAppend               int
	text                        string
	// at has the boundary, or nil, at each offset of the text.
	at []*boundary
}

func (p *parser) pieceFor(text string) *piece {
	if p.pieces[text] == nil {
		p.pieces[text] = &piece{}
	}
	return p.pieces[text]
}

// next returns the boundary at the end of the text, or nil.
func (p *parser) next(text string) *boundary {
	parsed := min(len(p.at), 1+commonLength(p.text, text))
	p.text, p.at = text, append(p.at[:parsed], make([]*boundary, len(text)+1-parsed)...)
	for _, length := range p.startLengths {
		if length < parsed || length > len(text) {
			continue
		}
		if first := p.pieces[text[:length]]; first == p.initial || first != nil && first.puts != nil {
			first.start = &boundary{neededBy: noOp}
			p.at[length] = first.start
		}
	}
	for from := max(0, parsed-p.longestAppend); from < len(text); from++ {
		if p.at[from] != nil {
			p.appendAt(from, parsed)
		}
	}
	return p.at[len(text)]
}

func (p *parser) appendAt(from, parsed int) {
	for _, length := range p.appendLengths {
		to := from + length
		if to < parsed || to > len(p.text) {
			continue
		}
		last := p.pieces[p.text[from:to]]
		if last == nil || last.appends == nil {
			continue
		}
		if last.shown = true; p.at[to] != nil {
			p.at[to].ambiguous = true
		} else {
			p.at[to] = &boundary{ambiguous: p.at[from].ambiguous, parent: p.at[from], last: last, neededBy: noOp}
		}
	}
}

// commonLength returns the length of the longest start that two texts share.
func commonLength(a, b string) (length int) {
	for stride := min(len(a), len(b)); stride > 0; {
		if end := length + stride; end <= min(len(a), len(b)) && a[length:end] == b[length:end] {
			length = end
		} else {
			stride /= 2
		}
	}
	return length
}
