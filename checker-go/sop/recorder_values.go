package sop

import (
	"fmt"
	"math/big"
	"reflect"
	"sync"
	"time"
	"unicode/utf8"

	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
)

var marshaler = reflect.TypeFor[edn.Marshaler]()

// A valueTable turns Go values into those of a history. EDN can lose a part of a
// value, such as a shadowed field or a false entry of a map. So the table keeps
// the whole content behind each Value, and refuses a second one.
type valueTable struct {
	*history.Values
	contents sync.Map
}

func (t *valueTable) of(v any) (history.Value, error) {
	switch v.(type) {
	case nil, int, string:
		return t.Of(v)
	}
	s := speller{typed: true}
	content := s.spell(reflect.ValueOf(v), maxValueDepth)
	if s.err != nil {
		return history.Nil, s.err
	}
	if err := checkWritable(reflect.ValueOf(v)); err != nil {
		return history.Nil, err
	}
	value, err := t.Of(v)
	if err != nil {
		return history.Nil, err
	}
	if other, _ := t.contents.LoadOrStore(value, content); other != content {
		return history.Nil, fmt.Errorf("the values %.200s and %.200s differ, but both are written as %.200s, so they cannot be told apart: record one type, or a string",
			other, content, t.EDN(value))
	}
	return value, nil
}

// ofCollection is of for a result whose elements may be compared with other values.
func (t *valueTable) ofCollection(v any) (history.Value, error) {
	value, err := t.of(v)
	if err != nil {
		return value, err
	}
	for _, element := range elementsOf(reflect.ValueOf(v)) {
		if _, err := t.of(element.Interface()); err != nil {
			return value, err
		}
	}
	return value, nil
}

func elementsOf(v reflect.Value) (elements []reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer, kind == reflect.Interface:
		return elementsOf(v.Elem())
	case kind == reflect.Map:
		return v.MapKeys()
	case (kind == reflect.Slice || kind == reflect.Array) && !isFaithful(v.Type().Elem()):
		for i := range v.Len() {
			elements = append(elements, v.Index(i))
		}
	}
	return elements
}

// isFaithful picks out the commonest types of which EDN loses nothing.
func isFaithful(t reflect.Type) bool {
	return t.PkgPath() == "" && (reflect.Bool <= t.Kind() && t.Kind() <= reflect.Uint64 || t.Kind() == reflect.String)
}

// checkWritable refuses at once what would nearly always lose a part. The value
// must have no cycle.
func checkWritable(v reflect.Value) error {
	if !v.IsValid() {
		return nil
	}
	switch v.Interface().(type) {
	case edn.Marshaler, []byte, time.Time, big.Int, big.Float:
		return nil
	}
	var parts []reflect.Value
	switch v.Kind() {
	case reflect.String:
		if !utf8.ValidString(v.String()) {
			return fmt.Errorf("the string %.40q is not UTF-8, so it cannot be compared: record it as []byte", v)
		}
	case reflect.Pointer, reflect.Interface:
		parts = append(parts, v.Elem())
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, element := range v.Seq2() {
			parts = append(parts, key, element)
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			if !field.IsExported() {
				return fmt.Errorf("the field %s of %s is unexported, so it cannot be compared: export it, or record a string", field.Name, v.Type())
			}
			parts = append(parts, value)
		}
	}
	for _, part := range parts {
		if err := checkWritable(part); err != nil {
			return err
		}
	}
	return nil
}
