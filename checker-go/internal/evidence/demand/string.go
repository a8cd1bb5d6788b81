package demand

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

var rewritten = &cellWords{
	needs: "{r} needs a put or delete to start from", avoids: "{r} shows nothing of {u}",
	only: "only {u} fits", none: "nothing can have erased that", noun: "put or delete that fits",
}

// text splits a string in every way into a start, which a put, a delete or the
// initial value gave, and appended pieces. An update that is in no split must be
// erased by the start. A piece that is in every split must have been appended.
func (v *view) text() {
	text := v.Data(v.reader).Text
	appends, starts := map[string]*Element{}, map[ID]int{}
	var lengths []int
	if strings.HasPrefix(text, v.InitialState.Text) {
		starts[None] = len(v.InitialState.Text)
	}
	for _, id := range v.updates {
		switch data := v.Data(id); {
		case data.Kind != history.Append && strings.HasPrefix(text, data.Text):
			starts[id] = len(data.Text)
		case data.Kind == history.Append && data.Text != "":
			if appends[data.Text] == nil {
				appends[data.Text], lengths = &Element{Value: data.Element}, append(lengths, len(data.Text))
			}
			appends[data.Text].Givers = append(appends[data.Text].Givers, id)
		}
	}
	slices.Sort(lengths)
	s := split(text, starts, appends, slices.Compact(lengths))
	if v.Work += len(text); s.furthest < len(text) {
		v.unspelled(text, s.furthest)
		return
	}

	c := cell{needing: v.plain(), cellWords: rewritten, avoiding: func(id ID) Demand {
		if v.Data(id).Text == "" {
			return v.plain()
		}
		return v.about(v.Data(id).Element)
	}}
	usable := func(id ID) bool {
		end, isStart := starts[id]
		return isStart && s.finishes[end]
	}
	c.right, c.startsRight = where(v.updates, usable), usable(None)
	c.wrong = where(v.updates, func(id ID) bool {
		data := v.Data(id)
		return !usable(id) && (data.Kind != history.Append || data.Text != "" && !s.used[data.Text])
	})
	if c.startsRight {
		words := *rewritten
		words.needs, c.cellWords = "{r} shows nothing of {group}", &words
	}
	v.cell(&c)

	var start []ID
	if len(c.right) == 1 && !c.startsRight {
		start = c.right
	}
	byValue, pieces := map[history.Value]*Element{}, make([]history.Value, len(s.certain))
	for i, piece := range s.certain {
		pieces[i], byValue[appends[piece].Value] = appends[piece].Value, appends[piece]
	}
	v.appended(pieces, func(piece history.Value) *Element { return byValue[piece] }, start)
}

// unspelled names the place beyond which no split goes.
func (v *view) unspelled(text string, at int) {
	if at < 0 {
		v.impossible(v.plain().named(verdict.ImpossibleResult), "{r} does not start with the initial string, nor with what a put or delete leaves")
		return
	}
	const shown = 24
	rest := []rune(text[at:])
	piece, _ := v.History.Values.Of(string(rest[:min(len(rest), shown)]))
	reason := "{r} starts with {x}"
	if at > 0 {
		reason = fmt.Sprintf("{r} has {x} from character %d", utf8.RuneCountInString(text[:at])+1)
	}
	v.impossible(v.about(piece).named(verdict.UnexpectedElement), reason+", but no sequence of updates spells its string to the end")
}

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

func split(text string, starts map[ID]int, pieces map[string]*Element, lengths []int) splits {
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
		for _, length := range lengths {
			if to := from + length; to <= len(text) && pieces[text[from:to]] != nil {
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
