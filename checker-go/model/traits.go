package model

// Traits are what a type may declare of itself, beyond its State. None is needed.
// Each saves a search some work.
type Traits struct {
	// Members says that an element is present when its last update was an Add, and
	// that a read lists those present as its Elements, in order of Value.
	Members bool
	// Spell says that the state is a text, which an update replaces or extends. It
	// returns an update's own text, or the text of a read's result.
	Spell func(*Op) (text string, replaces bool)
	// Sums says that the state is the sum of the updates' Amounts.
	Sums bool
	// Delivery says that the state is a queue.
	Delivery Delivery
	// Opaque says that nothing is known of the type, and that its State is an [Opaque].
	Opaque bool
	// Local reports whether a reader's result depends only on the updates that have its Element.
	Local func(reader *Op) bool
}

// A Delivery is the order in which a queue gives its elements out.
type Delivery uint8

// The orders of delivery.
const (
	NoQueue Delivery = iota
	AnyOrder
	InOrder
)
