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
	starts, pieces := map[ID]int{}, v.pieces()
	if strings.HasPrefix(text, v.InitialState.Text) {
		starts[None] = len(v.InitialState.Text)
	}
	for _, id := range v.updates {
		if data := v.Data(id); data.Kind != history.Append && strings.HasPrefix(text, data.Text) {
			starts[id] = len(data.Text)
		}
	}
	s := split(text, starts, pieces)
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
	certain := make([]history.Value, len(s.certain))
	for i, piece := range s.certain {
		certain[i] = pieces.byText[piece].Value
	}
	v.appended(certain, func(piece history.Value) *Element { return pieces.byText[v.Data(v.of(piece).Givers[0]).Text] }, start)
}

// appendedTexts has a key's appends by their text, and the lengths of those in order.
type appendedTexts struct {
	byText  map[string]*Element
	lengths []int
}

func (v *view) pieces() *appendedTexts {
	if v.texts != nil {
		return v.texts
	}
	t := &appendedTexts{byText: make(map[string]*Element, len(v.updates))}
	for _, id := range v.updates {
		if data := v.Data(id); data.Kind == history.Append && data.Text != "" {
			if t.byText[data.Text] == nil {
				t.byText[data.Text], t.lengths = &Element{Value: data.Element}, append(t.lengths, len(data.Text))
			}
			t.byText[data.Text].Givers = append(t.byText[data.Text].Givers, id)
		}
	}
	slices.Sort(t.lengths)
	t.lengths, v.texts = slices.Compact(t.lengths), t
	return t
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
