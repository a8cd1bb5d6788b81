// Package plain runs the built-in data types, for the packages that make up
// histories. Every argument is a number, and every state a list of numbers.
package plain

import (
	"fmt"
	"slices"
	"strconv"

	"sop.example/sop/checker-go/history"
)

// Types names the types that this package runs: all but the register.
func Types() []string {
	return []string{"set", "counter", "list", "string", "queue", "unordered-queue", "mutex"}
}

// An Update is the effect of an operation. A dequeue's Argument is what it took.
type Update struct {
	Kind     history.Kind
	Argument int64
}

// An Object is the state of one key.
type Object struct {
	Type string
	// Items are a collection's elements, a string's pieces, a counter's total,
	// or the holder of a mutex. There are none at the start.
	Items []int64
}

// Clone returns an object that changes apart from o.
func (o Object) Clone() Object { return Object{o.Type, slices.Clone(o.Items)} }

// Apply gives an update its effect.
func (o *Object) Apply(u Update) {
	switch {
	case o.Type == "counter":
		o.Items = append(o.Items[:0], o.total()+u.Argument)
	case u.Kind == history.Write, u.Kind == history.Acquire:
		o.Items = append(o.Items[:0], u.Argument)
	case u.Kind == history.Delete, u.Kind == history.Release:
		o.Items = o.Items[:0]
	case u.Kind == history.Remove, u.Kind == history.Dequeue:
		if at := slices.Index(o.Items, u.Argument); at >= 0 {
			o.Items = slices.Delete(o.Items, at, at+1)
		}
	case u.Kind == history.Add:
		if at, present := slices.BinarySearch(o.Items, u.Argument); !present {
			o.Items = slices.Insert(o.Items, at, u.Argument)
		}
	default:
		o.Items = append(o.Items, u.Argument)
	}
}

func (o Object) total() int64 {
	if len(o.Items) == 0 {
		return 0
	}
	return o.Items[0]
}

// EDN returns the whole state, as a read or --initial gives it.
func (o Object) EDN() string {
	switch o.Type {
	case "counter":
		return strconv.FormatInt(o.total(), 10)
	case "mutex":
		return []string{":free", ":held"}[len(o.Items)]
	case "string":
		text := []byte{'"'}
		for _, item := range o.Items {
			text = append(text, piece(item)...)
		}
		return string(append(text, '"'))
	case "set":
		return "#{" + o.elements() + "}"
	default:
		return "[" + o.elements() + "]"
	}
}

func (o Object) elements() string {
	var text []byte
	for i, item := range o.Items {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendInt(text, item, 10)
	}
	return string(text)
}

// Argument returns the value that an update of the type bears in a history.
func Argument(values *history.Values, dataType string, n int64) history.Value {
	if dataType != "string" {
		return history.Int(n)
	}
	value, _ := values.Of(piece(n)) // any string will do
	return value
}

// FirstDistinct is the least argument whose piece of a string is part of no other's.
const FirstDistinct = 4

// piece gives the first few numbers texts that can be mistaken for each other.
func piece(n int64) string {
	if n < FirstDistinct {
		return [FirstDistinct]string{"a", "b", "ab", ""}[n]
	}
	return fmt.Sprintf("<%d>", n)
}
