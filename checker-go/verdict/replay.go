package verdict

// The reasons that a proof has on a data type whose results come of replaying
// many updates. The first three are demands that one reader's result makes.
const (
	// Seen: the result of After needs Before to be ordered before it.
	Seen Because = "seen"
	// Unseen: the result of Before rules out that After is ordered before it. In a
	// total order, Before is then before After.
	Unseen Because = "unseen"
	// Replayed: the result of Via needs Before to take effect before After.
	Replayed Because = "replayed"
	// BeganLater: After began when Before had ended, so rt-prime keeps it from being before.
	BeganLater Because = "began-later"
)

// Their contradictions. The first three are those demands, where they cannot be met.
const (
	// OutOfReach: the result of After needs Before, which cannot be ordered before it.
	OutOfReach Because = "out-of-reach"
	// Missed: Before is ordered before After, whose result rules that out.
	Missed Because = "missed"
	// Reordered: the result of Via needs Before to take effect before After, which is first.
	Reordered Because = "reordered"
	// NoFit: no replay of what can be ordered before After gives its result. Via, if
	// given, is an earlier reader whose result the replay starts from.
	NoFit Because = "no-fit"
	// NoOrder: no total order of one key's operations explains every result up to
	// the completion of After.
	NoOrder Because = "no-order"
)

// Their case splits, which end a proof too.
const (
	// SeenOrNot: the case whose Source is Before has it ordered before the reader
	// After, and the case whose Source is After does not.
	SeenOrNot Because = "seen-or-not"
	// NoElementLeft: in each case the indeterminate dequeue After took the element
	// that its Source enqueued or, for Initial, the next of the initial ones.
	NoElementLeft Because = "no-element-left"
)

func (b Because) endsReplayProof() bool {
	switch b {
	case OutOfReach, Missed, Reordered, NoFit, NoOrder, SeenOrNot, NoElementLeft:
		return true
	default:
		return false
	}
}

// The anomalies that only those data types have.
const (
	LostElement       Anomaly = "lost-element"
	UnexpectedElement Anomaly = "unexpected-element"
	DuplicatedElement Anomaly = "duplicated-element"
	Reordering        Anomaly = "reordering"
	LongFork          Anomaly = "long-fork"
	FracturedRead     Anomaly = "fractured-read"
	Overcount         Anomaly = "overcount"
	Undercount        Anomaly = "undercount"
	ImpossibleResult  Anomaly = "impossible-result"
)
