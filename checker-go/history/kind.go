package history

// Kind is an operation's :f. Package model says what each means to a data type.
type Kind uint8

// The kinds of operation. Op.Wrote holds the argument of each that has one, and
// Op.Read its result.
const (
	// Read is also a string's get, and Write its put.
	Read Kind = iota
	Write
	CAS
	Delete
	Add
	Remove
	Append
	Enqueue
	// Dequeue has the result Nil when it found nothing.
	Dequeue
	// Acquire is a CAS from Nil to Held, and Release one from Held to Nil.
	Acquire
	Release
	// Step is an operation of a model that is a step function. Its argument and
	// its result are the values of its invocation and of its completion.
	Step
)

// Held is the value of a mutex that is held. A free one has Nil.
const Held Value = 1<<1 | 1

var kinds = [...]struct {
	name           string
	reads, updates bool
}{
	Read:    {"read", true, false},
	Write:   {"write", false, true},
	CAS:     {"cas", true, true},
	Delete:  {"delete", false, true},
	Add:     {"add", false, true},
	Remove:  {"remove", false, true},
	Append:  {"append", false, true},
	Enqueue: {"enqueue", false, true},
	Dequeue: {"dequeue", true, true},
	Acquire: {"acquire", true, true},
	Release: {"release", true, true},
	Step:    {"step", true, true},
}

func (k Kind) String() string { return kinds[k].name }

// Reads reports whether operations of this kind have a result to explain.
func (k Kind) Reads() bool { return kinds[k].reads }

// Updates reports whether operations of this kind can change the state.
func (k Kind) Updates() bool { return kinds[k].updates }

// F returns the name of an operation's :f.
func (h *History) F(op *Op) string {
	if op.Kind == Step {
		return h.Functions[op.Function]
	}
	return op.Kind.String()
}
