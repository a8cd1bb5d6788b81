package reference

import (
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
)

// A state is one key's state as plain text. A collection has a letter for each
// of its elements.
type state = string

// An action is what an operation asks of a state, and does to it. Either may be nil.
type action struct {
	fits   func(state) bool
	effect func(state) state
}

func (a action) allows(s state) bool { return a.fits == nil || a.fits(s) }

func (a action) after(s state) state {
	if a.effect == nil {
		return s
	}
	return a.effect(s)
}

func is(expected state) func(state) bool   { return func(s state) bool { return s == expected } }
func becomes(next state) func(state) state { return func(state) state { return next } }
func gains(end state) func(state) state    { return func(s state) state { return s + end } }
func loses(letter state) func(state) state {
	return func(s state) state { return strings.Replace(s, letter, "", 1) }
}

// stateOf returns the state that a read with this result saw.
func (m *Model) stateOf(v history.Value) state {
	switch m.name {
	case "counter":
		total, _ := m.values.Integer(v)
		return strconv.FormatInt(total, 10)
	case "string":
		text, _ := m.values.Text(v)
		return text
	case "mutex":
		return strconv.FormatBool(slices.Contains([]string{":held", "true", "1"}, m.values.EDN(v)))
	}
	var s state
	elements, _ := m.values.Elements(v)
	for _, element := range elements {
		s = m.gainer(m.letter(element))(s)
	}
	return s
}

// letter names an element by a rune of four bytes.
func (m *Model) letter(element history.Value) state {
	if m.letters[element] == "" {
		m.letters[element] = string(rune(0x10000 + len(m.letters)))
	}
	return m.letters[element]
}

// gainer keeps a collection sorted if its order does not count.
func (m *Model) gainer(letter state) func(state) state {
	if m.name != "set" && m.name != "unordered-queue" {
		return gains(letter)
	}
	return func(s state) state {
		letters := []rune(s + letter)
		if slices.Sort(letters); m.name == "set" {
			letters = slices.Compact(letters)
		}
		return string(letters)
	}
}

// actionsOf returns the things that an operation may have been. There is one,
// except for a dequeue that got no answer: it may have taken any element.
func (m *Model) actionsOf(op *history.Op) (actions []action) {
	if op.Kind != history.Dequeue || op.Outcome == history.OK {
		return []action{m.actionOf(op)}
	}
	elements, _ := m.values.Elements(m.initial)
	for _, other := range m.Ops {
		if other.Kind == history.Enqueue && other.Key == op.Key {
			elements = append(elements, other.Wrote)
		}
	}
	slices.Sort(elements)
	for _, element := range slices.Compact(elements) {
		actions = append(actions, m.actionOf(&history.Op{Kind: history.Dequeue, Read: element}))
	}
	return actions
}

// actionOf is the table of the built-in models.
func (m *Model) actionOf(op *history.Op) action {
	switch kind := op.Kind; {
	case kind == history.Read:
		return action{fits: is(m.stateOf(op.Read))}
	case kind == history.Acquire:
		return action{is("false"), becomes("true")}
	case kind == history.Release:
		return action{is("true"), becomes("false")}
	case kind == history.Delete:
		return action{effect: becomes("")}
	case kind == history.Write:
		return action{effect: becomes(m.stateOf(op.Wrote))}
	case m.name == "string":
		return action{effect: gains(m.stateOf(op.Wrote))}
	case m.name == "counter":
		amount, _ := m.values.Integer(op.Wrote)
		return action{effect: func(s state) state {
			total, _ := strconv.ParseInt(s, 10, 64)
			return strconv.FormatInt(total+amount, 10)
		}}
	case kind == history.Remove:
		return action{effect: loses(m.letter(op.Wrote))}
	case kind != history.Dequeue:
		return action{effect: m.gainer(m.letter(op.Wrote))}
	case op.Read == history.Nil:
		return action{fits: is("")}
	}
	letter, holds := m.letter(op.Read), strings.Contains
	if m.name == "queue" {
		holds = strings.HasPrefix
	}
	return action{func(s state) bool { return holds(s, letter) }, loses(letter)}
}
