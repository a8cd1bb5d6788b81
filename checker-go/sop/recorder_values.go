package sop

import (
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"time"

	"olympos.io/encoding/edn"
)

// maxValueDepth is far beyond any real value, so only a cycle reaches it.
const maxValueDepth = 100

// checkVisible refuses a value of which EDN would show only a part. Values that
// differ only in an unexported field would be equal, and a stale read would pass.
func checkVisible(v any) error { return checkPart(reflect.ValueOf(v), maxValueDepth) }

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
	switch v.Kind() { //nolint:exhaustive // The other kinds have no parts.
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
