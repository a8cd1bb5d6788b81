package history

import "sort"

// A deferral makes the texts of some entries of the table, from the first on.
type deferral struct {
	first int
	text  func(i int) string
}

// Defer returns a function that names count new Values, whose canonical EDN is
// made only when it is needed. Each is equal to no other Value, whatever its
// text, so they suit only the keys, arguments and results of Steps.
func (t *Values) Defer(count int, text func(i int) string) (value func(i int) Value) {
	t.mu.Lock()
	defer t.mu.Unlock()
	first := len(t.texts)
	t.texts, t.deferred = append(t.texts, make([]string, count)...), append(t.deferred, deferral{first, text})
	return func(i int) Value { return Value((first + i + 1) << 1) }
}

func deferredText(deferred []deferral, entry int) string {
	d := deferred[sort.Search(len(deferred), func(i int) bool { return deferred[i].first > entry })-1]
	return d.text(entry - d.first)
}
