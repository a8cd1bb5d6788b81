package wording

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
)

// longValue is the length of EDN above which a result is not shown whole.
const longValue = 24

// IsLong reports whether an operation read a set, a list or a string that is too
// long to show.
func (w Words) IsLong(op *history.Op) bool {
	return op.Kind == history.Read && op.Outcome == history.OK && len(w.History.Values.EDN(op.Read)) > longValue &&
		(w.Model == model.Set.Name || w.Model == model.List.Name || w.Model == model.String.Name)
}

// An Excerpt is a result cut down to the elements that matter.
type Excerpt struct {
	// EDN is a value of the same kind, which lacks Omitted elements or characters.
	EDN     string
	Omitted int
	// Text has an ellipsis for each gap, and names what the result lacks.
	Text string
}

// Excerpt cuts a collection down to some elements, or a string to some pieces.
// They are given as EDN.
func (w Words) Excerpt(result history.Value, wanted []string) Excerpt {
	var e Excerpt
	var lacking []string
	if text, isText := w.History.Values.Text(result); isText {
		e, lacking = w.ofText(text, wanted)
	} else {
		e, lacking = w.ofCollection(result, wanted)
	}
	for i, element := range lacking {
		lacking[i] = w.Shorten(element)
	}
	if len(lacking) > 0 {
		e.Text += " without " + Listed(lacking)
	}
	return e
}

func (w Words) ofCollection(result history.Value, wanted []string) (e Excerpt, lacking []string) {
	values := w.History.Values
	elements, _ := values.Elements(result)
	var kept, shown []string
	for _, element := range elements {
		if text := values.EDN(element); slices.Contains(wanted, text) {
			kept, shown = append(kept, text), append(shown, w.Shorten(text))
		} else if len(shown) == 0 || shown[len(shown)-1] != "…" {
			shown = append(shown, "…")
		}
	}
	opening, closing := "[", "]"
	if values.EDN(result)[0] == '#' {
		opening, closing = "#{", "}"
	}
	const most = 9
	if len(shown) > most {
		shown = append(shown[:most-1], "…")
	}
	e = Excerpt{opening + strings.Join(kept, " ") + closing, len(elements) - len(kept), opening + strings.Join(shown, " ") + closing}
	return e, slices.DeleteFunc(slices.Clone(wanted), func(element string) bool { return slices.Contains(kept, element) })
}

// ofText keeps the wanted pieces where they first and last occur, or else the text's end.
func (w Words) ofText(text string, wanted []string) (e Excerpt, lacking []string) {
	var spans [][2]int
	for _, edn := range wanted {
		v, _ := w.History.Values.Parse(edn)
		piece, _ := w.History.Values.Text(v)
		if first, last := strings.Index(text, piece), strings.LastIndex(text, piece); first < 0 {
			lacking = append(lacking, edn)
		} else if piece != "" {
			length := min(len(piece), longValue)
			spans = append(spans, [2]int{first, first + length}, [2]int{last, last + length})
		}
	}
	if spans == nil {
		spans = [][2]int{{max(0, len(text)-longValue/2), len(text)}}
	}
	var kept, shown []rune
	for at, r := range text {
		if slices.ContainsFunc(spans, func(s [2]int) bool { return s[0] <= at && at < s[1] }) {
			kept, shown = append(kept, r), append(shown, r)
		} else if len(shown) == 0 || shown[len(shown)-1] != '…' {
			shown = append(shown, '…')
		}
	}
	return Excerpt{Quote(string(kept)), utf8.RuneCountInString(text) - len(kept), Quote(string(shown))}, lacking
}

// Size stands for a long result: "#{214 elements}", or a string's end.
func (w Words) Size(result history.Value) string {
	elements, isCollection := w.History.Values.Elements(result)
	if !isCollection {
		return w.Excerpt(result, nil).Text
	}
	size := strconv.Itoa(len(elements)) + " elements"
	if len(elements) == 1 {
		size = "1 element"
	}
	if w.History.Values.EDN(result)[0] == '#' {
		return "#{" + size + "}"
	}
	return "[" + size + "]"
}

// Difference says how a result differs from an earlier one: "gained 7 and 9, lost 3".
func (w Words) Difference(earlier, result history.Value) string {
	if earlier == result {
		return "the same"
	}
	values := w.History.Values
	var gained, lost []string
	if text, isText := values.Text(result); isText {
		was, _ := values.Text(earlier)
		shared := SharedStart(was, text)
		gained, lost = w.piece(text[shared:]), w.piece(was[shared:])
	} else {
		was, _ := values.Elements(earlier)
		now, _ := values.Elements(result)
		slices.Sort(was)
		slices.Sort(now)
		gained, lost = w.minus(now, was), w.minus(was, now)
	}
	switch {
	case gained == nil && lost == nil:
		return "the same elements in another order"
	case lost == nil:
		return "gained " + Listed(gained)
	case gained == nil:
		return "lost " + Listed(lost)
	default:
		return "gained " + Listed(gained) + "; lost " + Listed(lost)
	}
}

func (w Words) piece(text string) []string {
	if text == "" {
		return nil
	}
	return []string{w.Shorten(Quote(text))}
}

// minus shows the elements of a that b lacks. Both are sorted, and may repeat.
func (w Words) minus(a, b []history.Value) (shown []string) {
	for _, element := range a {
		for len(b) > 0 && b[0] < element {
			b = b[1:]
		}
		if len(b) > 0 && b[0] == element {
			b = b[1:]
		} else {
			shown = append(shown, w.Value(element))
		}
	}
	return shown
}

// SharedStart returns the length of the whole characters with which both strings start.
func SharedStart(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	for n > 0 && n < len(b) && !utf8.RuneStart(b[n]) {
		n--
	}
	return n
}
