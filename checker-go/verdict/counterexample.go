package verdict

// A Counterexample is a part of a history that violates a level by itself.
type Counterexample struct {
	Anomaly Anomaly
	// Ops are in order of invocation.
	Ops []Op
	// Minimal says that no read can be dropped from Ops.
	Minimal bool
	// Unshrunk says that the check was stopped before it had cut out a part that
	// fails by itself. Ops then only show where the search failed.
	Unshrunk bool
	// Certified says that a checker which shares no code with the search has
	// replayed the whole proof. Otherwise the proof rests on an Exhausted step.
	Certified bool
	// Culprit is the index of the reader that the proof cannot place.
	Culprit int64
	// Proof ends in a contradiction. Where the culprit has several possible
	// sources it is empty, and Candidates rules out each in turn.
	Proof      []Step
	Candidates []Candidate
	// Summary says in one sentence what is wrong. Explanation is the summary
	// and then the proof, a line for each step.
	Summary, Explanation string
}

// Steps returns Proof, or else Candidates as the one step that they amount to.
func (c *Counterexample) Steps() []Step {
	if len(c.Candidates) == 0 {
		return c.Proof
	}
	return []Step{{Because: NoSourceLeft, Before: Initial, After: c.Culprit, Via: Initial, Cases: c.Candidates}}
}

// An Anomaly is the common name of a violation.
type Anomaly string

// The anomalies.
const (
	UnwrittenValue    Anomaly = "unwritten-value"
	FailedValue       Anomaly = "failed-value"
	FutureRead        Anomaly = "future-read"
	StaleRead         Anomaly = "stale-read"
	LostUpdate        Anomaly = "lost-update"
	ReadYourWrites    Anomaly = "read-your-writes"
	MonotonicReads    Anomaly = "monotonic-reads"
	MonotonicWrites   Anomaly = "monotonic-writes"
	WritesFollowReads Anomaly = "writes-follow-reads"
	Divergence        Anomaly = "divergence"
	Cycle             Anomaly = "cycle"
	// A mutex was acquired while it was held, or released while it was free.
	MutualExclusion Anomaly = "mutual-exclusion"
	UnheldRelease   Anomaly = "unheld-release"
)

// An Op is an operation as the history has it. Process, Key and Value are EDN text.
type Op struct {
	Index   int64
	Process string
	// F is "read", "write" or "cas", and Type is "ok", "fail" or "info".
	F, Type string
	// Key is empty in a history of one register.
	Key string
	// Value is "[expected new]" for a CAS.
	Value string
	// Missed marks a failed CAS that counts as a read of the value it observed.
	Missed bool
	Final  bool
	// Omitted counts the elements or characters of a result that Value leaves out,
	// since the proof does not speak of them.
	Omitted int
	// Text is the operation in its data type's words. It is empty on a register.
	Text string
}

// A Step of a proof says that Before is ordered before After, or, as the last
// step, why that cannot be.
type Step struct {
	Because Because
	// Before and After are indexes, or Initial.
	Before, After int64
	// Via is the third operation that some reasons speak of, else Initial.
	Via int64
	// Element is the element, as EDN text, that some reasons speak of.
	Element string
	// Group has the operations that the step counts together, such as a counter's
	// adds. They need not be among the counterexample's operations.
	Group []int64
	// Cases rules out each of the choices that the reason speaks of.
	Cases []Candidate
	// Text is the step as a sentence, rendered from the fields above.
	Text string
}

// Because is the reason for a Step.
type Because string

// The reasons that order Before before After.
const (
	// RealTime: Before ended before After began.
	RealTime Because = "real-time"
	// Session: one process did Before and then After.
	Session Because = "session"
	// Due: Before was past a staleness bound when After began.
	Due Because = "due"
	// FinalRead: After is a final read, and Before had ended.
	FinalRead Because = "final-read"
	// ReadsFrom: After returned what Before wrote. Cases rules out any other source.
	ReadsFrom Because = "reads-from"
	// Superseded: Before is before the reader Via, which returned what After wrote.
	Superseded Because = "superseded"
	// NotYetOverwritten: Before returned what Via wrote, and After follows Via.
	NotYetOverwritten Because = "not-yet-overwritten"
)

// The contradictions, which end a proof.
const (
	// Overwritten: the reader After returned what Before wrote, but Via stands between them.
	Overwritten Because = "overwritten"
	// Circular: the steps lead from Before back to itself.
	Circular Because = "circular"
	// AgainstRealTime: Before is ordered before After, which had ended when Before began.
	AgainstRealTime Because = "against-real-time"
	// SharedSource: Before and After are CAS operations that both replaced what Via wrote.
	SharedSource Because = "shared-source"
	// NoSource: nothing wrote what After returned, unless the failed update Via did.
	NoSource Because = "no-source"
	// NoSourceLeft: each possible source of After leads to a contradiction.
	NoSourceLeft Because = "no-source-left"
	// NoOrderLeft: whichever of Before and After comes first, there is a contradiction.
	NoOrderLeft Because = "no-order-left"
	// NoOverwriterLeft: Before would change the result of After, which follows it,
	// and each update that could stand between them leads to a contradiction.
	NoOverwriterLeft Because = "no-overwriter-left"
	// TooFewSources: the readers of Group, which ends with After, need a source
	// each, and have fewer between them.
	TooFewSources Because = "too-few-sources"
	// ManyValues: After returned several values, and a total order has one.
	ManyValues Because = "many-values"
	// Exhausted: a complete search found no ordering with a place for After.
	Exhausted Because = "exhausted"
)

// Contradiction reports whether the reason ends a proof.
func (b Because) Contradiction() bool {
	switch b {
	case Overwritten, Circular, AgainstRealTime, SharedSource, NoSource, NoSourceLeft, NoOrderLeft, NoOverwriterLeft,
		TooFewSources, ManyValues, Exhausted:
		return true
	default:
		return b.endsReplayProof()
	}
}

// A Candidate is one case of a proof.
type Candidate struct {
	// Source is the operation that Proof supposes to be a reader's source, to come
	// first or to stand between two others, as the step's reason says. It may be Initial.
	Source int64
	Proof  []Step
	// Alike are other updates for which Proof holds in the place of Source.
	// They need not be among the counterexample's operations.
	Alike []int64
	// Text says in a sentence what the case supposes.
	Text string
}
