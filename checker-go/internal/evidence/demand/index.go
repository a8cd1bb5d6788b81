package demand

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
)

// An Element is a value with all that can put it in a key's state or take it out.
type Element struct {
	Value history.Value
	// Initial counts its copies in the initial state.
	Initial        int
	Givers, Takers []ID
}

// A keyIndex sorts the updates of one key, less a counter's adds of zero.
type keyIndex struct {
	updates []ID
	// open has the indeterminate dequeues, which belong to no element.
	open []ID
	// elements has the initial ones first, and then the rest in order of first update.
	elements []*Element
	byValue  map[history.Value]*Element
	// texts is for strings, and is built on first use.
	texts *appendedTexts
}

func (e *Element) supply() int { return e.Initial + len(e.Givers) }

// Takeable returns the elements that the operation's key can ever hold.
func (s *setting) Takeable(id ID) []*Element {
	return slices.DeleteFunc(slices.Clone(s.index(id).elements), func(e *Element) bool { return e.supply() == 0 })
}

// Updates returns the updates of the operation's key.
func (s *setting) Updates(id ID) []ID { return s.index(id).updates }

func (s *setting) index(of ID) *keyIndex {
	key := s.Ops[of].Key
	if index, known := s.keys[key]; known {
		return index
	}
	index := &keyIndex{byValue: map[history.Value]*Element{}}
	element := func(v history.Value) *Element {
		if index.byValue[v] == nil {
			index.byValue[v] = &Element{Value: v}
			index.elements = append(index.elements, index.byValue[v])
		}
		return index.byValue[v]
	}
	for _, v := range s.InitialState.Elements {
		element(v).Initial++
	}
	for id := range ID(len(s.Ops)) {
		if op := &s.Ops[id]; op.Key != key || !op.Updates() || s.Type == model.Counter && s.Data(id).Amount == 0 {
			continue
		}
		index.updates = append(index.updates, id)
		switch data := s.Data(id); {
		case data.Open:
			index.open = append(index.open, id)
		case data.Kind == history.Remove || data.Kind == history.Dequeue:
			e := element(data.Element)
			e.Takers = append(e.Takers, id)
		default:
			e := element(data.Element)
			e.Givers = append(e.Givers, id)
		}
	}
	s.keys[key] = index
	return index
}

// of returns an element, which may have no updates.
func (k *keyIndex) of(v history.Value) *Element {
	if e, known := k.byValue[v]; known {
		return e
	}
	return &Element{Value: v}
}
