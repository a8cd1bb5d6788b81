package history

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// A Value stands for an EDN value. Two Values of one [Values] are == exactly
// when Clojure calls their values equal.
//
// An odd Value is a small integer, shifted left. An even one counts entries of
// the table.
type Value int64

// Nil is EDN's nil in every [Values].
const Nil Value = 0

// Int returns the Value of n, which is the same in every [Values]. It panics
// unless n fits in 63 bits; [Values.Of] takes any integer.
func Int(n int64) Value {
	if !isSmall(n) {
		panic(fmt.Sprintf("history.Int(%d): the integer does not fit in 63 bits", n))
	}
	return smallInt(n)
}

func isSmall(n int64) bool   { return n<<1>>1 == n }
func smallInt(n int64) Value { return Value(n<<1 | 1) }

func (v Value) isInt() bool { return v&1 == 1 }
func (v Value) int() int64  { return int64(v >> 1) }

// inline returns the Value of a canonical text that needs no table.
func inline(canonical []byte) (Value, bool) {
	if n, ok := syntax.Integer(canonical); ok && isSmall(n) {
		return smallInt(n), true
	}
	return Nil, string(canonical) == "nil"
}

// Values is the table behind the Values of a history. The zero table is empty
// and ready to use, and its methods are safe for concurrent use.
type Values struct {
	mu     sync.RWMutex
	texts  []string
	byText map[string]Value
	// deferred makes the texts that are empty. It is in order of first.
	deferred []deferral
}

// Parse returns the Value of one EDN form.
func (t *Values) Parse(edn string) (Value, error) {
	if v, ok := inline([]byte(edn)); ok {
		return v, nil
	}
	canonical, err := parseOne(edn)
	if err != nil {
		return Nil, err
	}
	return t.intern(canonical), nil
}

func parseOne(text string) ([]byte, error) {
	canonical, err := syntax.Canonical([]byte(text))
	if err != nil {
		return nil, fmt.Errorf("cannot read `%s` as EDN: %w", syntax.Excerpt([]byte(text)), err)
	}
	return canonical, nil
}

// Of returns the Value of a Go value, as [edn.Marshal] encodes it.
func (t *Values) Of(v any) (Value, error) {
	switch v := v.(type) {
	case nil:
		return Nil, nil
	case int:
		return t.intern(strconv.AppendInt(nil, int64(v), 10)), nil
	case string:
		return t.intern(syntax.AppendQuoted(nil, []byte(v))), nil
	}
	text, err := edn.Marshal(v)
	if err != nil {
		return Nil, fmt.Errorf("cannot write a %T as EDN: %w", v, err)
	}
	return t.Parse(string(text))
}

func (t *Values) intern(canonical []byte) Value {
	if v, ok := inline(canonical); ok {
		return v
	}
	return t.internText(canonical)
}

// internText is intern for a text that is known to need the table.
func (t *Values) internText(canonical []byte) Value {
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

// EDN returns v on one line, with control characters escaped. Equal values have
// the same text: a list is written as a vector, and maps and sets are sorted.
func (t *Values) EDN(v Value) string {
	switch {
	case v == Nil:
		return "nil"
	case v.isInt():
		return strconv.FormatInt(v.int(), 10)
	}
	t.mu.RLock()
	text, deferred := t.texts[v>>1-1], t.deferred
	t.mu.RUnlock()
	if text == "" {
		return deferredText(deferred, int(v>>1-1))
	}
	return text
}

func (t *Values) appendEDN(dst []byte, v Value) []byte {
	if v.isInt() {
		return strconv.AppendInt(dst, v.int(), 10)
	}
	return append(dst, t.EDN(v)...)
}

// excerpt returns the start of v, for a message.
func (t *Values) excerpt(v Value) string { return syntax.Excerpt([]byte(t.EDN(v))) }

// Members returns the elements of v, if it is a set.
func (t *Values) Members(v Value) ([]Value, bool) {
	if v.isInt() || !strings.HasPrefix(t.EDN(v), "#{") {
		return nil, false
	}
	return t.Elements(v)
}

// Elements returns the elements of v in order, if it is a vector, a list or a set.
func (t *Values) Elements(v Value) ([]Value, bool) {
	text := t.EDN(v)
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "#{") {
		return nil, false
	}
	texts := syntax.Elements(nil, []byte(text), -1)
	elements := make([]Value, len(texts))
	for i, element := range texts {
		elements[i] = t.intern(element)
	}
	return elements, true
}

func (t *Values) isEmpty(v Value) bool { return t.EDN(v) == "[]" || t.EDN(v) == "#{}" }

// Integer returns v, if it is an integer that fits in 64 bits.
func (t *Values) Integer(v Value) (int64, bool) {
	if v.isInt() {
		return v.int(), true
	}
	return syntax.Integer([]byte(t.EDN(v)))
}

// Text returns v, if it is a string.
func (t *Values) Text(v Value) (string, bool) {
	quoted := t.EDN(v)
	if quoted[0] != '"' {
		return "", false
	}
	if !strings.Contains(quoted, `\`) {
		return quoted[1 : len(quoted)-1], true
	}
	var text string
	err := edn.UnmarshalString(quoted, &text)
	return text, err == nil
}

// Compare orders a and b as Clojure's compare does, with nil least. It returns
// false if they have no order, as a number and a string have none. Unequal
// values may tie: 7 and 7.0 do.
func (t *Values) Compare(a, b Value) (int, bool) {
	if a == b || a.isInt() && b.isInt() {
		return cmp.Compare(a, b), true
	}
	return syntax.Compare([]byte(t.EDN(a)), []byte(t.EDN(b)))
}

// join returns the vector [first second].
func (t *Values) join(first, second Value) Value {
	var room [64]byte
	text := t.appendEDN(append(room[:0], '['), first)
	text = t.appendEDN(append(text, ' '), second)
	return t.intern(append(text, ']'))
}

// JSON returns one EDN value as JSON. Keywords and symbols become strings, and
// sets arrays. A ratio, ##Inf or a tagged value becomes a string of its EDN.
func JSON(edn string) ([]byte, error) {
	canonical, err := parseOne(edn)
	if err != nil {
		return nil, err
	}
	return syntax.AppendJSON(nil, canonical), nil
}
