package assemble

import (
	"fmt"
	"slices"
	"strings"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// This file reads what an :ok says. Clients put more there than the model's
// results, so each answer is understood or refused.

// answers is what must be remembered to tell what later ones mean.
type answers struct {
	hasRegisterUpdate bool
	// asked has, for each verb without an argument, the first value that it was invoked with.
	asked [event.Txn]intern.Value
	// enqueued has the elements that are words, and dequeuedOn the line of each first dequeue of one.
	enqueued   []intern.Value
	dequeued   []intern.Value
	dequeuedOn []int
}

// A word is a value that says how an operation went.
type word uint8

const (
	noWord word = iota
	trueWord
	falseWord
	okWord
	emptyWord
	timeoutWord
	failWord
)

func (w word) isTruth() bool { return w == trueWord || w == falseWord }

func (a *Assembler) wordOf(v intern.Value) word {
	if v.IsInt() {
		return noWord
	}
	switch text := a.values.Text(v); {
	case text == "true":
		return trueWord
	case text == "false":
		return falseWord
	case len(text) <= len(`"exhausted"`):
		switch strings.ToLower(strings.Trim(text, `:"`)) {
		case "ok", "success", "done":
			return okWord
		case "empty", "exhausted":
			return emptyWord
		case "timeout", "timed-out":
			return timeoutWord
		case "fail", "failed", "error", "unknown", "info":
			return failWord
		}
	}
	return noWord
}

const deniedAnswer = "false in a field such as :success? or :result (which --columns ignore=NAME skips)"

// acknowledge takes the values of an :ok.
func (a *Assembler) acknowledge(e *event.Event, c *client) *event.Error {
	o, whole := a.unpack(e, c.Verb)
	switch {
	case !c.Verb.HasResult():
		return a.acknowledgeUpdate(e, c, o, whole)
	case e.Verb == event.Txn && c.readsInTxn:
		return &event.Error{Line: e.Line, Cause: "this transaction does not say what it read", Advice: "repeat its operations in :value, with their results"}
	case e.Verb == event.Txn:
		c.Result = c.Argument
	case e.Has(event.Denied) && !a.Opaque:
		return unclearAnswer(e, deniedAnswer)
	case whole:
		c.Result, c.Partial = o.value, e.Has(event.Partial)
	case e.Value.IsNil() && c.Key != noKey:
		a.doubts.note(keylessRead, e.Line)
	default:
		return a.misshapen(e)
	}
	if c.Verb == event.Dequeue || c.Verb == event.Drain {
		return a.noteDequeue(e, c)
	}
	return nil
}

// acknowledgeUpdate takes a completion that repeats the update, or says nothing,
// or says whether it took effect.
func (a *Assembler) acknowledgeUpdate(e *event.Event, c *client, o operands, whole bool) *event.Error {
	said, invoked := operands{next: o.value}, operands{c.Expected, c.Argument}
	if c.Verb == event.CAS {
		said = o
	} else if !c.Verb.HasArgument() {
		invoked.next = c.asked
	}
	if e.Has(event.Unchecked) {
		a.doubts.note(uncheckedResult, e.Line)
	}
	// answer is the value without its key, if it has one.
	answer := said.next
	if !whole {
		answer = e.Value.Parts[e.Value.Pairs]
	}
	single := !whole || c.Verb != event.CAS
	switch {
	case e.Has(event.Denied):
		return a.deny(e, c, deniedAnswer)
	case whole && said == invoked, said.value == intern.Nil && answer == intern.Nil:
		return nil
	}
	word, was := a.wordOf(answer), a.wordOf(invoked.next)
	// A register that holds true and false may be told which it was given.
	isValue := whole && c.Verb == event.Write && word.isTruth() && (was.isTruth() || invoked.next == intern.Nil) ||
		whole && c.Verb == event.CAS && was.isTruth()
	switch isValue = isValue && !e.Has(event.Row); {
	case single && !isValue && word == falseWord:
		return a.deny(e, c, "false")
	case single && !isValue && (word == trueWord || word == okWord):
	case word != noWord && !isValue:
		return unclearAnswer(e, a.values.Excerpt(e.Value.From(0, a.values)))
	case !c.Verb.HasArgument(), e.Has(event.Row) && c.Verb != event.CAS:
		a.doubts.note(uncheckedResult, e.Line)
	case whole && !e.Has(event.Row) && (c.Verb == event.Write || c.Verb == event.CAS && (said.value == invoked.value || said.next == invoked.next || invoked == operands{})):
		a.doubts.note(changedValue, e.Line)
		c.Expected, c.Argument = said.value, said.next
	case !whole && c.Verb != event.CAS && answer == invoked.next: // It left out only its key.
	default:
		return unclearAnswer(e, a.values.Excerpt(e.Value.From(0, a.values)))
	}
	return nil
}

// deny takes an :ok that says no. That is an answer only to an operation that may refuse.
func (a *Assembler) deny(e *event.Event, c *client, answer string) *event.Error {
	if !c.Verb.MayRefuse() {
		return unclearAnswer(e, answer)
	}
	c.Outcome = event.Fail
	return nil
}

func unclearAnswer(e *event.Event, answer string) *event.Error {
	if e.Has(event.Row) {
		return &event.Error{
			Line:   e.Line,
			Cause:  fmt.Sprintf("this %s returns %s, which does not say what it did", e.Verb, answer),
			Advice: "if that is its outcome, name the column with --columns outcome=NAME, or swapped=NAME for a CAS's true or false",
		}
	}
	return &event.Error{
		Line:  e.Line,
		Cause: fmt.Sprintf("this %s completes :ok with %s, which does not say what it did", e.Verb, answer),
		Advice: "complete it with :fail if it had no effect, with :info if that is unknown, " +
			"and otherwise with :ok and an update's own :value",
	}
}

// checkAsked refuses operations that take no argument, and are given one that
// varies. A constant is a placeholder, and a result is Knossos's own copy.
func (a *Assembler) checkAsked(c *client) *event.Error {
	switch first := &a.answers.asked[c.Verb]; {
	case c.asked == c.Result, c.asked == *first, a.Keys != KeysAuto && c.Verb != event.Delete:
	case *first == intern.Nil:
		*first = c.asked
	default:
		refusal := &event.Error{
			Line: c.line,
			Cause: fmt.Sprintf("a %s takes no value, and this one is invoked with %s and an earlier one with %s",
				c.Verb, a.values.Excerpt(c.asked), a.values.Excerpt(*first)),
			Advice: "if these are keys, write :value [key nil]; if they mean nothing, pass --keys single",
		}
		if c.Verb == event.Delete {
			refusal.Advice = "if these are keys, write :value [key nil]; if they are elements of a set, pass --rename delete=remove"
		} else if a.layout.tuples {
			refusal.Advice = "if they mean nothing, pass --keys tuple"
		}
		return refusal
	}
	return nil
}

func (a *Assembler) isNoElement(v intern.Value) bool {
	word := a.wordOf(v)
	return word == emptyWord || word == timeoutWord || word == falseWord
}

func (a *Assembler) noteEnqueue(e *event.Event, element intern.Value) *event.Error {
	if element == intern.Nil && e.Type != event.Fail {
		return &event.Error{Line: e.Line, Cause: "this enqueues nil, which a dequeue returns when it finds nothing", Advice: "give each enqueue its element as :value"}
	}
	if a.isNoElement(element) && !slices.Contains(a.answers.enqueued, element) {
		a.answers.enqueued = append(a.answers.enqueued, element)
	}
	return nil
}

func (a *Assembler) noteDequeue(e *event.Event, c *client) *event.Error {
	if c.Verb == event.Drain && c.Result != intern.Nil {
		if elements, ok := intern.Elements(a.values, c.Result); !ok || slices.Contains(elements, intern.Nil) {
			return &event.Error{
				Line: e.Line, Cause: fmt.Sprintf("this drain returns %s, and not the elements that it took", a.values.Excerpt(c.Result)),
				Advice: "return a vector with no nil in it",
			}
		}
	} else if a.isNoElement(c.Result) && !slices.Contains(a.answers.dequeued, c.Result) {
		a.answers.dequeued, a.answers.dequeuedOn = append(a.answers.dequeued, c.Result), append(a.answers.dequeuedOn, e.Line)
	}
	return nil
}

// checkDequeues refuses a word such as :empty that would be taken for an element from nowhere.
func (a *Assembler) checkDequeues() *event.Error {
	for i, word := range a.answers.dequeued {
		if !slices.Contains(a.answers.enqueued, word) {
			return &event.Error{
				Line: a.answers.dequeuedOn[i], Cause: fmt.Sprintf("this dequeue returns %s, which is no element that was enqueued", a.values.Excerpt(word)),
				Advice: "return nil if it found nothing, and complete it with :info if it timed out",
			}
		}
	}
	return nil
}
