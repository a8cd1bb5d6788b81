package sop

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// maxValueDepth is far beyond any real value, so only a cycle reaches it.
const maxValueDepth = 100

var errCycle = errors.New("a value contains itself, or is nested too deeply")

// A speller writes all that a Go value holds, unexported fields included, in the
// style of EDN. What it writes alike are the equalities that [Recorder] documents.
type speller struct {
	// typed also writes the type of each struct, and of each value that has MarshalEDN.
	typed bool
	// left is how many more parts may be written.
	left int
	err  error
}

// show returns canonical EDN that stands for any Go value in a report.
func show(v any) string {
	if text, ok := v.(string); ok {
		return quote(text)
	}
	s := speller{left: 100_000}
	text := s.spell(reflect.ValueOf(v), maxValueDepth)
	if canonical, err := syntax.Canonical([]byte(text)); err == nil && s.err == nil {
		return string(canonical)
	}
	return quote(fmt.Sprintf("a %T", v))
}

func quote(text string) string { return string(syntax.AppendQuoted(nil, []byte(text))) }

func (s *speller) spell(v reflect.Value, depth int) string {
	if s.left--; depth == 0 || s.left == 0 || s.err != nil {
		s.err = errCycle
		return ""
	}
	if !v.IsValid() || isNil(v) {
		return "nil"
	}
	if v.CanInterface() {
		switch known := v.Interface().(type) {
		case time.Time:
			return "#inst " + quote(known.UTC().Format(time.RFC3339Nano))
		case big.Int:
			return known.String()
		case big.Float:
			return "#big " + quote(known.Text('p', 0))
		case error:
			if !s.typed {
				return quote(fmt.Sprint(known))
			}
		}
	}
	text := s.spellKind(v, depth-1)
	if t := v.Type(); s.typed && (v.Kind() == reflect.Struct || reflect.PointerTo(t).Implements(marshaler)) {
		return t.PkgPath() + "#" + t.Name() + " " + text
	}
	return text
}

func isNil(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface, reflect.Slice, reflect.Map, reflect.Func, reflect.Chan:
		return v.IsNil()
	default:
		return false
	}
}

func (s *speller) spellKind(v reflect.Value, depth int) string {
	var parts []string
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return spellFloat(v.Float()+0, v.Type().Bits()) // -0 is 0
	case kind == reflect.String:
		return quote(v.String())
	case kind == reflect.Pointer, kind == reflect.Interface:
		return s.spell(v.Elem(), depth)
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		return "#base64 " + quote(base64.StdEncoding.EncodeToString(v.Bytes()))
	case kind == reflect.Slice, kind == reflect.Array:
		for i := range v.Len() {
			parts = append(parts, s.spell(v.Index(i), depth))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case kind == reflect.Map:
		return s.spellMap(v, depth)
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			parts = append(parts, ":"+field.Name+" "+s.spell(value, depth))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case s.typed:
		return quote(fmt.Sprintf("%s %v", v.Type(), v))
	default:
		return quote(v.Type().String())
	}
}

func (s *speller) spellMap(v reflect.Value, depth int) string {
	var entries []string
	for key, value := range v.Seq2() {
		entries = append(entries, s.spell(key, depth)+" "+s.spell(value, depth))
	}
	slices.Sort(entries)
	return "{" + strings.Join(entries, ", ") + "}"
}

func spellFloat(f float64, bits int) string {
	text := strconv.FormatFloat(f, 'g', -1, bits)
	if strings.ContainsAny(text, ".eIN") {
		return text
	}
	return text + ".0"
}
