package hint

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
)

// otherType finds a value that came back as another type than it was written.
func (v *Violation) otherType() []string {
	if !v.NoLevelHolds || len(v.readers) == 0 {
		return nil
	}
	reader, values := v.readers[0], v.History.Values
	// Most violations are of a value that was written, which a scan finds sooner than the tables.
	if v.Type.Overwrites && slices.ContainsFunc(v.History.Ops, func(op history.Op) bool {
		return op.Wrote == reader.Read && op.Key == reader.Key && op.Kind.Updates() && op.Outcome != history.Failed
	}) {
		return nil
	}
	written, alike := v.written(reader.Key), map[string]*history.Op{}
	for value, update := range written {
		if text := untyped(values.EDN(value)); alike[text] == nil || update.Start < alike[text].Start {
			alike[text] = update
		}
	}
	for _, value := range v.returned(reader) {
		if update := alike[untyped(values.EDN(value))]; update != nil && written[value] == nil {
			return []string{fmt.Sprintf("Operation #%d returned the %s %s, and #%d had the %s %s. Values of different types are never equal: "+
				"have the client record both as one type.",
				reader.Index, typeOf(values.EDN(value)), v.excerpt(value), update.Index, typeOf(values.EDN(update.Wrote)), v.excerpt(update.Wrote))}
		}
	}
	return nil
}

// untyped spells a value as a store that keeps only text would.
func untyped(edn string) string {
	text := edn
	if unquoted, err := strconv.Unquote(edn); err == nil {
		text = unquoted
	}
	text = strings.TrimLeft(text, `:\`)
	if _, err := strconv.ParseFloat(strings.TrimSuffix(text, "M"), 64); err == nil {
		if text = strings.TrimSuffix(text, "M"); strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
	}
	return text
}

// typeOf names the type of a value in its canonical spelling.
func typeOf(edn string) string {
	switch first := edn[0]; {
	case edn == "nil":
		return "value"
	case edn == "true", edn == "false":
		return "boolean"
	case first == '"':
		return "string"
	case first == ':':
		return "keyword"
	case first == '\\':
		return "character"
	case first == '[', first == '{', strings.HasPrefix(edn, "#{"):
		return "collection"
	case first == '#':
		return "value"
	}
	switch digits := strings.TrimPrefix(edn, "-"); {
	case digits == "" || digits[0] < '0' || digits[0] > '9':
		return "symbol"
	case strings.HasSuffix(digits, "M"):
		return "decimal"
	case strings.ContainsAny(digits, ".eE"):
		return "floating-point number"
	case strings.Contains(digits, "/"):
		return "ratio"
	default:
		return "integer"
	}
}
