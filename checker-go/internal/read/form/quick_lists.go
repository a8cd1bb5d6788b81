package form

import (
	"math/bits"
	"slices"
	"strconv"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// quickList reads a vector, a list or a set of natural numbers, which is what
// nearly all the text of a set's history is. It leaves a sequence of two or
// three, which may be a tuple or a CAS.
func (p *Parser) quickList(e *event.Event, text []byte, i int) (intern.Value, int) {
	start, isSet := i, follows(text, i, "#{")
	if isSet {
		i++
	} else if !follows(text, i, "[") && !follows(text, i, "(") {
		return intern.Nil, giveUp
	}
	closer, numbers := syntax.Closer(text[i]), p.numbers[:0]
	// verbatim says that the text is canonical as it stands.
	verbatim, ascending := closer != ')', true
	for i++; i < len(text) && text[i] != closer; {
		n, end := quickDigits(text, i)
		if end == giveUp || end == len(text) {
			return intern.Nil, giveUp
		}
		ascending = ascending && (len(numbers) == 0 || numbers[len(numbers)-1] < n)
		numbers = append(numbers, n)
		if i = end + 1; text[end] == ' ' && i < len(text) && text[i]-'0' < 10 {
			continue
		}
		for i = end; i < len(text) && (text[i] == ' ' || text[i] == ','); i++ {
			verbatim = false
		}
	}
	if p.numbers = numbers; i == len(text) || !isSet && (len(numbers) == 2 || len(numbers) == 3) {
		return intern.Nil, giveUp
	}
	if verbatim && (ascending || !isSet) {
		return p.Keep(e, text[start:i+1]), i + 1
	}
	opener := "["
	if closer = ']'; isSet {
		opener, closer, numbers = "#{", '}', p.sortDistinct(numbers)
	}
	p.listText = append(p.listText[:0], opener...)
	for at, n := range numbers {
		if at > 0 {
			p.listText = append(p.listText, ' ')
		}
		p.listText = strconv.AppendInt(p.listText, n, 10)
	}
	p.listText = append(p.listText, closer)
	return p.Keep(e, p.listText), i + 1
}

// sortDistinct takes linear time on numbers that lie close together, as those
// of a test's counter do.
func (p *Parser) sortDistinct(numbers []int64) []int64 {
	if len(numbers) == 0 {
		return numbers
	}
	least := slices.Min(numbers)
	words := (slices.Max(numbers)-least)/64 + 1
	if words > 4*int64(len(numbers)) {
		slices.Sort(numbers)
		return slices.Compact(numbers)
	}
	p.present = append(p.present[:0], make([]uint64, words)...)
	for _, n := range numbers {
		p.present[(n-least)/64] |= 1 << ((n - least) % 64)
	}
	numbers = numbers[:0]
	for at, word := range p.present {
		for ; word != 0; word &= word - 1 {
			numbers = append(numbers, least+int64(64*at+bits.TrailingZeros64(word)))
		}
	}
	return numbers
}
