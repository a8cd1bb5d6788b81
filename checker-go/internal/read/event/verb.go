package event

// A Verb is what an operation does.
type Verb uint8

// The verbs up to Step are the kinds of operation that a history has.
const (
	Read Verb = iota
	Write
	CAS
	Delete
	Add
	Remove
	Append
	Enqueue
	Dequeue
	Acquire
	Release
	// Step is an operation of a model that is a step function.
	Step
	Drain
	// Txn is a transaction that does not say, or not yet, what it does.
	Txn
)

var verbs = [...]struct {
	name string
	// argument says that the invocation's value counts, and result that the completion's does.
	argument, result bool
}{
	Read:    {"read", false, true},
	Write:   {"write", true, false},
	CAS:     {"cas", true, false},
	Delete:  {"delete", false, false},
	Add:     {"add", true, false},
	Remove:  {"remove", true, false},
	Append:  {"append", true, false},
	Enqueue: {"enqueue", true, false},
	Dequeue: {"dequeue", false, true},
	Acquire: {"acquire", false, false},
	Release: {"release", false, false},
	Step:    {"step", true, true},
	Drain:   {"drain", false, true},
	Txn:     {"txn", true, true},
}

func (v Verb) String() string { return verbs[v].name }

// HasArgument says whether the value of the invocation counts.
func (v Verb) HasArgument() bool { return verbs[v].argument }

// HasResult says whether the value of the completion counts.
func (v Verb) HasResult() bool { return verbs[v].result }

// TakesElement says whether the argument is a part of the state, and not all of it.
func (v Verb) TakesElement() bool { return Add <= v && v <= Enqueue }

// MayRefuse says whether false is an answer: the operation had no effect.
func (v Verb) MayRefuse() bool { return v == CAS || v == Acquire || v == Release || v == Enqueue }

// VerbNamed returns the verb that an :f spells.
func VerbNamed(name []byte) (Verb, bool) {
	switch string(name) {
	case "get":
		return Read, true
	case "put":
		return Write, true
	case "broadcast":
		return Add, true
	}
	for v := range verbs {
		if string(name) == verbs[v].name {
			return Verb(v), Verb(v) != Step
		}
	}
	return 0, false
}
