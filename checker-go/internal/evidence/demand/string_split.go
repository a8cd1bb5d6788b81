package demand

import "slices"

// splits describes all the ways to make a text of a start and pieces, each of which may repeat.
type splits struct {
	// furthest is the length of the longest start of the text that can be made, or -1.
	furthest int
	// finishes marks the positions from which pieces make up the rest.
	finishes []bool
	// used has the pieces of any split, and certain those that every split has in one place, in order.
	used    map[string]bool
	certain []string
}

func split(text string, starts map[ID]int, pieces *appendedTexts) splits {
	s := splits{furthest: -1, finishes: make([]bool, len(text)+1), used: map[string]bool{}}
	reached := make([]bool, len(text)+1)
	for _, end := range starts {
		reached[end] = true
	}
	var spans [][2]int
	for from := range reached {
		if !reached[from] {
			continue
		}
		s.furthest = from
		for _, length := range pieces.lengths {
			if to := from + length; to <= len(text) && pieces.byText[text[from:to]] != nil {
				reached[to], spans = true, append(spans, [2]int{from, to})
			}
		}
	}
	s.finishes[len(text)] = true
	for _, span := range slices.Backward(spans) {
		s.finishes[span[0]] = s.finishes[span[0]] || s.finishes[span[1]]
	}
	spans = slices.DeleteFunc(spans, func(span [2]int) bool { return !s.finishes[span[1]] })
	covered := 0
	for _, end := range starts {
		if s.finishes[end] {
			covered = max(covered, end)
		}
	}
	// A span is in every split when nothing else in any split overlaps it.
	for i, span := range spans {
		piece := text[span[0]:span[1]]
		if s.used[piece] = true; covered <= span[0] && (i+1 == len(spans) || spans[i+1][0] >= span[1]) {
			s.certain = append(s.certain, piece)
		}
		covered = max(covered, span[1])
	}
	return s
}
