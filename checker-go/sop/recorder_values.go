package sop

import (
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"time"
	"unicode/utf8"

	"olympos.io/encoding/edn"
)

// maxValueDepth is far beyond any real value, so only a cycle reaches it.
const maxValueDepth = 100

// checkVisible refuses a value of which EDN would show only a part. Values that
// differ only in an unexported field would be equal, and a stale read would pass.
func checkVisible(v any) error {
	switch v.(type) {
	case int, string:
		return nil
	}
	return checkPart(reflect.ValueOf(v), maxValueDepth)
}

func checkPart(v reflect.Value, depthLeft int) error {
	if depthLeft == 0 {
		return errors.New("a value contains itself, or is nested too deeply")
	}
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
		if err := checkPart(part, depthLeft-1); err != nil {
			return err
		}
	}
	return nil
}
