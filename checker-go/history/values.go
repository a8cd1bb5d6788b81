package history

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/internal/read/intern"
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
	if !intern.IsSmall(n) {
		panic(fmt.Sprintf("history.Int(%d): the integer does not fit in 63 bits", n))
	}
	return Value(intern.Int(n))
}

func (v Value) isInt() bool { return intern.Value(v).IsInt() }

// Values is the table behind the Values of a history. The zero table is empty
// and ready to use, and its methods are safe for concurrent use.
type Values struct{ table intern.Table }

// Parse returns the Value of one EDN form.
func (t *Values) Parse(edn string) (Value, error) {
	if v, ok := intern.Inline([]byte(edn)); ok {
		return Value(v), nil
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

// EDN returns v on one line, with control characters escaped. Equal values have
// the same text: a list is written as a vector, and maps and sets are sorted.
func (t *Values) EDN(v Value) string { return t.table.Text(intern.Value(v)) }

// excerpt returns the start of v, for a message.
func (t *Values) excerpt(v Value) string { return t.table.Excerpt(intern.Value(v)) }

func (t *Values) intern(canonical []byte) Value { return Value(t.table.Value(canonical)) }

// Members returns the elements of v, if it is a set.
func (t *Values) Members(v Value) ([]Value, bool) {
	if v.isInt() || !strings.HasPrefix(t.EDN(v), "#{") {
		return nil, false
	}
	return t.Elements(v)
}

// Elements returns the elements of v in order, if it is a vector, a list or a set.
func (t *Values) Elements(v Value) ([]Value, bool) { return intern.Elements(&t.table, v) }

func (t *Values) isEmpty(v Value) bool { return t.EDN(v) == "[]" || t.EDN(v) == "#{}" }

// Integer returns v, if it is an integer that fits in 64 bits.
func (t *Values) Integer(v Value) (int64, bool) {
	if v.isInt() {
		return intern.Value(v).Int(), true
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

// JSON returns one EDN value as JSON. Keywords and symbols become strings, and
// sets arrays. A ratio, ##Inf or a tagged value becomes a string of its EDN.
func JSON(edn string) ([]byte, error) {
	canonical, err := parseOne(edn)
	if err != nil {
		return nil, err
	}
	return syntax.AppendJSON(nil, canonical), nil
}

// Defer returns a function that names count new Values, whose canonical EDN is
// made only when it is needed. Each is equal to no other Value, whatever its
// text, so they suit only the keys, arguments and results of Steps.
func (t *Values) Defer(count int, text func(i int) string) (value func(i int) Value) {
	first := t.table.Defer(count, text)
	return func(i int) Value { return Value(intern.Entry(first + i)) }
}
