package form

import (
	"bytes"
	"fmt"
	"strings"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// An answer is how a row's operation ended.
type answer struct {
	outcome event.Type
	result  []byte
	traits  event.Traits
}

// wordIn returns a short word in plain spelling, whatever its quotes and case.
func wordIn(room *[24]byte, text []byte) []byte {
	if len(text) > len(room) {
		return nil
	}
	return appendPlain(room[:0], syntax.Name(text))
}

func outcomeNamed(text []byte) (event.Type, bool) {
	var room [24]byte
	switch string(wordIn(&room, text)) {
	case "ok", "success", "succeeded", "true", "done", "completed":
		return event.OK, true
	case "fail", "failed", "failure", "false":
		return event.Fail, true
	case "info", "unknown", "indeterminate", "timeout", "timedout", "pending", "invoke":
		return event.Info, true
	}
	return 0, false
}

// truth reads a field that says yes or no.
func truth(text []byte) (yes, no bool) {
	if text == nil {
		return false, false
	}
	var room [24]byte
	switch string(wordIn(&room, text)) {
	case "true", "yes", "1":
		return true, false
	case "false", "no", "0":
		return false, true
	}
	return false, false
}

func isTrue(text []byte) bool {
	yes, _ := truth(text)
	return yes
}

func isFalse(text []byte) bool {
	_, no := truth(text)
	return no
}

func isNil(text []byte) bool { return text == nil || string(text) == "nil" || string(text) == "null" }

// isZero finds what Go writes for a field that was never set.
func isZero(text []byte) bool {
	switch string(text) {
	case "0", `""`, "false", "[]", "{}":
		return true
	}
	return isNil(text)
}

func saysNotFound(failure []byte) bool {
	plain := appendPlain(nil, failure)
	return bytes.Contains(plain, []byte("keynotfound")) || bytes.Contains(plain, []byte("nokey")) || string(syntax.Name(plain)) == "notfound"
}

// rowAnswer gathers all that a row says of how it ended.
func (p *Parser) rowAnswer(r *record, verb event.Verb, result []byte) (a answer, refusal *event.Error) {
	a.result = result
	for _, f := range [...]field{okField, swappedField, foundField} {
		if yes, no := truth(r.fields[f]); !yes && !no && !isNil(r.fields[f]) {
			return a, unclear(r, f, "true or false", ignoredField)
		}
	}
	failure, reads := r.fields[errorField], verb.HasResult() && !verb.HasArgument()
	erred, isOutcome := false, false
	if !isZero(failure) {
		outcome, named := outcomeNamed(failure)
		erred = !named || outcome != event.OK || isTrue(failure)
	}
	missing := reads && (isFalse(r.fields[foundField]) || erred && saysNotFound(failure))
	if missing {
		a.result, erred = nil, erred && !saysNotFound(failure)
	}

	said := r.fields[typeField]
	if a.outcome, isOutcome = outcomeNamed(said); !isOutcome && !isNil(said) {
		var room [24]byte
		switch yes, no := truth(said); {
		case string(wordIn(&room, said)) == "error":
			a.outcome, a.traits = event.Info, event.Erred
		case r.ranks[typeField] != mappedRank || !yes && !no:
			return a, unclear(r, typeField, "ok, fail or info", ignoredField)
		case no:
			a.outcome = event.Fail
		}
	}
	switch {
	case isTrue(r.fields[unknownField]):
		a.outcome = event.Info
	case erred && (isNil(said) || isFalse(said)):
		a.outcome, a.traits = event.Info, event.Erred
	case a.outcome == event.OK && !missing:
		return a, a.takeFlags(r, verb)
	}
	return a, nil
}

// takeFlags reads the fields that may say no to an operation that returned.
func (a *answer) takeFlags(r *record, verb event.Verb) *event.Error {
	ok, swapped := r.fields[okField], r.fields[swappedField]
	if verb.MayRefuse() {
		if isFalse(ok) || isFalse(swapped) && verb == event.CAS {
			a.outcome = event.Fail
		}
		if verb == event.CAS && (!isNil(ok) || !isNil(swapped)) && string(a.result) != "false" {
			a.result, a.traits = nil, event.Affirmed
		}
		return nil
	}
	// Beside a field that says whether a read found anything, ok is the CAS's own.
	if isFalse(ok) && (r.fields[foundField] == nil || !r.nested) {
		return unclear(r, okField, "true", typeField, foundField, swappedField)
	}
	if _, isOutcome := outcomeNamed(a.result); isOutcome && verb.HasResult() && hasPrefix(a.result, `"`) &&
		r.ranks[resultField] != mappedRank && !r.nested && r.fields[valueField] != nil && !isNil(r.fields[resultField]) && isNil(r.fields[typeField]) {
		return unclear(r, resultField, "clearly a value", typeField, resultField)
	}
	return nil
}

// unclear refuses a field, and offers the meanings that it may have.
func unclear(r *record, f field, expected string, meanings ...field) *event.Error {
	var flags []string
	for _, meaning := range meanings {
		flags = append(flags, "--columns "+r.mapping(meaning, f))
	}
	return &event.Error{
		Cause:  fmt.Sprintf("this row's %s is %s, and not %s", r.name(f), syntax.Excerpt(r.fields[f]), expected),
		Advice: "change it, or say what it means with " + strings.Join(flags, " or "),
	}
}
