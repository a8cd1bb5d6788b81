package decide

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// difference returns an error that names the first field in which a part of a
// saved verdict is not as derived. It walks every field, so that none that is
// added later goes unchecked.
func difference(part string, saved, derived any) error {
	return differenceAt(part, reflect.ValueOf(saved), reflect.ValueOf(derived), false)
}

func differenceAt(path string, saved, derived reflect.Value, isValue bool) error {
	switch saved.Kind() {
	case reflect.Pointer:
		if saved.IsNil() != derived.IsNil() {
			return fmt.Errorf("%s is missing, or should be", path)
		}
		if !saved.IsNil() {
			return differenceAt(path, saved.Elem(), derived.Elem(), isValue)
		}
	case reflect.Struct:
		for i := range saved.NumField() {
			name := saved.Type().Field(i).Name
			isValue := slices.Contains([]string{"Process", "Key", "Value", "Elements"}, name)
			if err := differenceAt(path+" :"+strings.ToLower(name), saved.Field(i), derived.Field(i), isValue); err != nil {
				return err
			}
		}
	case reflect.Slice:
		if saved.Len() != derived.Len() {
			return fmt.Errorf("%s has %d entries, and should have %d", path, saved.Len(), derived.Len())
		}
		for i := range saved.Len() {
			if err := differenceAt(fmt.Sprint(path, " ", i+1), saved.Index(i), derived.Index(i), isValue); err != nil {
				return err
			}
		}
	default:
		if !saved.Equal(derived) && (!isValue || !sameAsJSON(saved.String(), derived.String())) {
			return fmt.Errorf("%s is %s, and should be %s", path, shown(saved), shown(derived))
		}
	}
	return nil
}

func shown(v reflect.Value) string {
	const longest = 120
	return "“" + syntax.Shorten(fmt.Append(nil, v), longest) + "”"
}

// sameAsJSON compares a value of a history with one that was read from a verdict, as JSON.
func sameAsJSON(saved, edn string) bool {
	text, err := history.JSON(edn)
	return err == nil && json.Valid([]byte(saved)) && reflect.DeepEqual(decoded([]byte(saved)), decoded(text))
}

func decoded(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // It is valid.
	return value
}
