// Package intern gives each distinct value of a history one number.
package intern

import (
	"sort"
	"strconv"
	"strings"
	"sync"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// A Value stands for a canonical text. An odd one is a small integer, shifted
// left. An even one counts entries of a Table.
type Value int64

// Nil is nil in every Table.
const Nil Value = 0

// IsSmall says whether n is a Value without a Table.
func IsSmall(n int64) bool { return n<<1>>1 == n }

// Int returns the Value of a small integer.
func Int(n int64) Value { return Value(n<<1 | 1) }

// IsInt says whether v is a small integer.
func (v Value) IsInt() bool { return v&1 == 1 }

// Int returns the small integer that v is.
func (v Value) Int() int64 { return int64(v >> 1) }

// Inline returns the Value of a canonical text that needs no Table.
func Inline(canonical []byte) (Value, bool) {
	if n, ok := syntax.Integer(canonical); ok && IsSmall(n) {
		return Int(n), true
	}
	return Nil, string(canonical) == "nil"
}

// A Table holds canonical texts. The zero Table is ready to use, and its methods
// are safe for concurrent use.
type Table struct {
	mu     sync.RWMutex
	texts  []string
	byText map[string]Value
	// deferred makes the texts that are empty. It is in order of first.
	deferred []deferral
}

// A deferral makes the texts of some entries of the table, from the first on.
type deferral struct {
	first int
	text  func(i int) string
}

// Entry returns the Value of a Table's entry, counted from 0.
func Entry(i int) Value { return Value((i + 1) << 1) }

// Defer adds count entries whose texts are made when they are asked for, and
// returns the first. No other Value is equal to one of them.
func (t *Table) Defer(count int, text func(i int) string) (first int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	first = len(t.texts)
	t.texts, t.deferred = append(t.texts, make([]string, count)...), append(t.deferred, deferral{first, text})
	return first
}

// Value returns the Value of a canonical text.
func (t *Table) Value(canonical []byte) Value {
	if v, ok := Inline(canonical); ok {
		return v
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	v, ok := t.byText[string(canonical)]
	if !ok {
		if t.byText == nil {
			t.byText = make(map[string]Value)
		}
		text := string(canonical)
		t.texts = append(t.texts, text)
		v = Value(len(t.texts) << 1)
		t.byText[text] = v
	}
	return v
}

// Text returns the canonical text of v.
func (t *Table) Text(v Value) string {
	switch {
	case v == Nil:
		return "nil"
	case v.IsInt():
		return strconv.FormatInt(v.Int(), 10)
	}
	t.mu.RLock()
	entry := int(v>>1 - 1)
	text, deferred := t.texts[entry], t.deferred
	t.mu.RUnlock()
	if text != "" {
		return text
	}
	d := deferred[sort.Search(len(deferred), func(i int) bool { return deferred[i].first > entry })-1]
	text = d.text(entry - d.first)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.texts[entry] = text
	return text
}

// AppendText appends the canonical text of v.
func (t *Table) AppendText(dst []byte, v Value) []byte {
	if v.IsInt() {
		return strconv.AppendInt(dst, v.Int(), 10)
	}
	return append(dst, t.Text(v)...)
}

// Excerpt returns the start of v, for a message.
func (t *Table) Excerpt(v Value) string { return syntax.Excerpt([]byte(t.Text(v))) }

// Pair returns the vector [first second].
func (t *Table) Pair(first, second Value) Value {
	var room [64]byte
	text := t.AppendText(append(room[:0], '['), first)
	text = t.AppendText(append(text, ' '), second)
	return t.Value(append(text, ']'))
}

// Elements returns the elements of v in order, if it is a vector or a set.
func Elements[V ~int64](t *Table, v V) ([]V, bool) {
	text := t.Text(Value(v))
	if text[0] != '[' && (text[0] != '#' || text[1] != '{') {
		return nil, false
	}
	if numbers := naturals[V](text); numbers != nil {
		return numbers, true
	}
	texts := syntax.Elements(nil, []byte(text), -1)
	elements := make([]V, len(texts))
	for i, element := range texts {
		elements[i] = V(t.Value(element))
	}
	return elements, true
}

// naturals returns the elements of a collection that has only small natural numbers, or else nil.
func naturals[V ~int64](collection string) []V {
	const maxDigits = 18
	text := collection[strings.IndexAny(collection, "[{")+1:]
	if text[0]-'0' > 9 {
		return nil
	}
	numbers := make([]V, 0, strings.Count(text, " ")+1)
	n, start := int64(0), 0
	for i := range len(text) {
		if digit := text[i] - '0'; digit < 10 {
			n = n*10 + int64(digit)
			continue
		}
		if text[i] != ' ' && i < len(text)-1 || i-start > maxDigits {
			return nil
		}
		numbers, n, start = append(numbers, V(Int(n))), 0, i+1
	}
	return numbers
}
