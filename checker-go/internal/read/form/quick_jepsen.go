package form

import (
	"encoding/binary"
	"math/bits"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// The fastest path is for the line that Jepsen prints for a register of numbers.
// It expects each name, in Jepsen's order and spacing, and looks nothing up. The
// comparisons are spelt out, for only then does the compiler make each one of words.

// A window is the text at an event. A position in it is a byte, so that none
// needs a check of bounds. All that is read here fits in 255 bytes.
type window [256 + 16]byte

func (w *window) word(i uint8) uint64 { return binary.LittleEndian.Uint64(w[i:]) }

// each has a 1 in each byte of a word.
const each = 0x0101010101010101

// digitsIn counts the digits that a word begins with, and returns them as numbers.
func digitsIn(word uint64) (digits uint64, count uint8) {
	digits = word ^ '0'*each
	return digits, uint8(bits.TrailingZeros64((digits|(digits+6*each))&(0xf0*each)) / 8)
}

// sum adds up neighbours: eight numbers of one digit, four of two, two of four.
func sum(digits uint64, count uint8) int64 {
	digits <<= 64 - 8*count
	digits = (digits*10 + digits>>8) & 0x00ff00ff00ff00ff
	digits = (digits*100 + digits>>16) & 0x0000ffff0000ffff
	return int64(uint32(digits*10000 + digits>>32))
}

var powersOfTen = [8]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// number reads a natural number of up to 15 digits. It returns the position 0,
// at which nothing that is expected can stand, if there is none.
func (w *window) number(i uint8) (int64, uint8) {
	digits, count := digitsIn(w.word(i))
	switch {
	case count == 1:
		return int64(byte(digits)), i + 1
	case count == 0, byte(digits) == 0:
		return 0, 0
	case count == 2:
		return int64(byte(digits)*10 + byte(digits>>8)), i + 2
	case count < 8:
		return sum(digits, count), i + count
	}
	more, rest := digitsIn(w.word(i + 8))
	if rest >= 8 {
		return 0, 0
	}
	return sum(digits, 8)*powersOfTen[rest] + sum(more, rest), i + 8 + rest
}

// nest reads a number or nil, inside at most two pairs that begin with one.
func (w *window) nest(i uint8, n *event.Nest) uint8 {
	for pairs := range uint8(3) {
		opens := w[i] == '['
		if opens {
			i++
		}
		switch digit := w[i] - '0'; {
		case digit < 10 && w[i+1]-'0' >= 10:
			n.Parts[pairs], i = intern.Int(int64(digit)), i+1
		case digit < 10:
			var number int64
			if number, i = w.number(i); i == 0 {
				return 0
			}
			n.Parts[pairs] = intern.Int(number)
		case string(w[i:][:3]) == "nil":
			i += 3
		default:
			return 0
		}
		switch {
		case opens && w[i] == ' ':
			i++
		case opens, pairs > 0 && w[i] != ']', pairs > 1 && w[i+1] != ']':
			return 0
		default:
			n.Pairs = pairs
			return i + pairs
		}
	}
	return 0
}

// head reads all that comes before the value.
func (w *window) head(e *event.Event) (i uint8) {
	if string(w[:8]) != "{:index " {
		return 0
	}
	if e.Index, i = w.number(8); string(w[i:][:8]) != ", :time " {
		return 0
	}
	if e.Time, i = w.number(i + 8); string(w[i:][:8]) != ", :type " {
		return 0
	}
	switch i += 8; {
	case string(w[i:][:8]) == ":invoke,":
		e.Type, i = event.Invoke, i+8
	case string(w[i:][:4]) == ":ok,":
		e.Type, i = event.OK, i+4
	case string(w[i:][:6]) == ":fail,":
		e.Type, i = event.Fail, i+6
	default:
		return 0
	}
	if string(w[i:][:10]) != " :process " {
		return 0
	}
	process, i := w.number(i + 10)
	switch e.Process = intern.Int(process); {
	case string(w[i:][:12]) == ", :f :read, ":
		e.Verb, i = event.Read, i+12
	case string(w[i:][:13]) == ", :f :write, ":
		e.Verb, i = event.Write, i+13
	case string(w[i:][:11]) == ", :f :cas, ":
		e.Verb, i = event.CAS, i+11
	default:
		return 0
	}
	if string(w[i:][:7]) != ":value " {
		return 0
	}
	return i + 7
}

// jepsenLines adds the events from text[i] on, for as long as each is such a
// line. It returns the start of the first that is not.
func (p *Parser) jepsenLines(text []byte, i int) int {
	for i+len(window{}) <= len(text) && len(p.Events) < p.room {
		w, e := (*window)(text[i:]), p.push(event.Absent)
		at := w.head(e)
		if at != 0 {
			at = w.nest(at, &e.Value)
		}
		if string(w[at:][:9]) == ", :tstag " {
			at = w.nest(at+9, &e.Tag)
		}
		if string(w[at:][:2]) != "}\n" {
			p.pop()
			break
		}
		i += int(at) + 2
		p.Lines++
	}
	return i
}
