package syntax

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"
	"unicode/utf16"
)

// A class is the type of a value, as far as order and JSON care.
type class uint8

const (
	null class = iota
	boolean
	number
	str
	character
	keyword
	symbol
	vector
	set
	mapping
	tagged
)

func classOf(canonical []byte) class {
	switch canonical[0] {
	case '"':
		return str
	case '\\':
		return character
	case ':':
		return keyword
	case '[':
		return vector
	case '{':
		return mapping
	case '#':
		switch canonical[1] {
		case '{':
			return set
		case '#':
			return number
		}
		return tagged
	}
	switch string(canonical) {
	case "nil":
		return null
	case "true", "false":
		return boolean
	}
	if isNumber(canonical) {
		return number
	}
	return symbol
}

// Compare orders two canonical texts as Clojure's compare orders their values.
// It returns false where that would throw.
func Compare(a, b []byte) (int, bool) {
	class, other := classOf(a), classOf(b)
	switch {
	case bytes.Equal(a, b):
		return 0, true
	case class == null:
		return -1, true
	case other == null:
		return 1, true
	case class != other:
		return 0, false
	}
	switch class {
	case boolean:
		return bytes.Compare(a, b), true
	case number:
		return compareNumbers(a, b)
	case str:
		return slices.Compare(utf16.Encode(unquote(a)), utf16.Encode(unquote(b))), true
	case character:
		x, _ := parseCharacter(a[1:])
		y, _ := parseCharacter(b[1:])
		return cmp.Compare(x, y), true
	case keyword, symbol:
		return slices.Compare(splitName(a), splitName(b)), true
	case vector:
		return compareVectors(Elements(nil, a, -1), Elements(nil, b, -1))
	default:
		return 0, false
	}
}

// splitName returns a keyword's or a symbol's namespace, which may be empty, and
// its name.
func splitName(canonical []byte) []string {
	whole := string(Name(canonical))
	if namespace, name, ok := strings.Cut(whole, "/"); ok && namespace != "" {
		return []string{namespace, name}
	}
	return []string{"", whole}
}

func compareVectors(a, b [][]byte) (int, bool) {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b)), true
	}
	for i := range a {
		if order, ok := Compare(a[i], b[i]); order != 0 || !ok {
			return order, ok
		}
	}
	return 0, true
}

func compareNumbers(a, b []byte) (int, bool) {
	x, xFloat := numberOf(a)
	y, yFloat := numberOf(b)
	if x != nil && y != nil {
		return x.Cmp(y), true
	}
	return cmp.Compare(xFloat, yFloat), !math.IsNaN(xFloat) && !math.IsNaN(yFloat)
}

// numberOf returns a canonical number as a float and, unless it is one, exactly.
func numberOf(canonical []byte) (*big.Rat, float64) {
	text := string(canonical)
	switch text {
	case "##Inf":
		return nil, math.Inf(1)
	case "##-Inf":
		return nil, math.Inf(-1)
	case "##NaN":
		return nil, math.NaN()
	}
	if f, ok := parseFloat(text); ok {
		return nil, f
	}
	exact, _ := new(big.Rat).SetString(strings.TrimRight(text, "NM"))
	f, _ := exact.Float64()
	return exact, f
}
