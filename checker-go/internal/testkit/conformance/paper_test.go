package conformance

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/verdict"
)

// These tests follow the worked examples of Hu, Arpaci-Dusseau and Arpaci-Dusseau,
// arXiv 2409.01576. The paper draws an ordering for a timeline. Here the reads
// return what that ordering gives them, and sop has to find it or another.

// A claim names levels that hold and levels that do not, separated by spaces.
type claim struct{ holds, violated string }

func (c claim) on(t *testing.T, semantics verdict.Semantics, rows ...string) {
	t.Helper()
	expected := map[string]bool{}
	for _, name := range strings.Fields(c.holds) {
		expected[name] = true
	}
	for _, name := range strings.Fields(c.violated) {
		expected[name] = false
	}
	require.NotEmpty(t, expected)
	expect(t, Trial{History: timeline(t, rows...), Semantics: semantics}, expected)
}

var (
	lww      = verdict.Semantics{}
	siblings = verdict.Semantics{Resolve: verdict.Siblings}
	greatest = verdict.Semantics{Resolve: verdict.Max}
)

func TestSection311SerialOrder(t *testing.T) {
	claim{holds: "so/none so/rt"}.on(t, lww,
		"c: W x 1 @0-1; R x 2 @4-5; R y 2 @8-9",
		"d: W x 2 @2-3; W y 2 @6-7")
	// A cluster of reads between two writes.
	claim{holds: "so/rt"}.on(t, lww,
		"c: W x 1 @0-1; W y 2 @2-3; R x 1 @4-7; W x 3 @8-9",
		"d: R y 2 @4-7",
		"e: R x 1 @4-7")
}

// branches has c's write of 3 concurrent with d's of 4, and then two readers.
func branches(e, f string) []string {
	return []string{
		"c: W x 1 @0-1; W y 2 @4-5; W y 3 @6-7",
		"d: R x 1 @2-3; W y 4 @4-7",
		"e: R y " + e + " @8-9",
		"f: R y " + f + " @8-9",
	}
}

func TestSection312ConvergentPartialOrder(t *testing.T) {
	claim{holds: "cpo/rt", violated: "so/none"}.on(t, siblings, branches("#{3 4}", "#{3 4}")...)
	claim{holds: "cpo/rt"}.on(t, greatest, branches("4", "4")...)
}

func TestSection313NonConvergentPartialOrder(t *testing.T) {
	for _, semantics := range []verdict.Semantics{lww, siblings, greatest} {
		claim{holds: "npo/rt", violated: "cpo/rt"}.on(t, semantics, branches("3", "4")...)
	}
	// Even so, no value comes from nowhere.
	claim{violated: "npo/none"}.on(t, lww, branches("3", "5")...)
}

// threeClients is the timeline that all of section 3.2 uses.
func threeClients(dReads string) []string {
	return []string{
		"c: W x 1 @0-12; W x 2 @15-27",
		"d: R x " + dReads + " @30-38; W y 3 @42-54",
		"e: W x 3 @7-19; R y 3 @57-65",
	}
}

func TestSection321RealTime(t *testing.T) {
	claim{holds: "so/rt"}.on(t, lww, threeClients("2")...)
	claim{holds: "cpo/rt", violated: "so/rt"}.on(t, siblings, threeClients("#{2 3}")...)
}

func TestSection322Causal(t *testing.T) {
	claim{holds: "so/casl", violated: "so/rt npo/rt"}.on(t, lww, threeClients("1")...)
	claim{holds: "cpo/casl", violated: "cpo/rt so/casl"}.on(t, siblings, threeClients("#{1 3}")...)
}

func TestSection322SessionGuarantees(t *testing.T) {
	claim{holds: "npo/mw+mr+wfr", violated: "npo/ryw"}.on(t, lww,
		"c: W x 1 @0-1; R x nil @2-3")
	claim{holds: "npo/ryw+mw+wfr", violated: "npo/mr"}.on(t, lww,
		"c: W x 1 @0-1",
		"d: R x 1 @2-3; R x nil @4-5")
	claim{holds: "npo/ryw+mr+wfr", violated: "npo/mw+mr"}.on(t, lww,
		"c: W x 1 @0-1; W x 2 @2-3",
		"d: R x 2 @4-5; R x 1 @6-7")
}

// The paper's FIFO ordering shows only once a fourth client sees d's write but not its cause.
func TestSection323FIFO(t *testing.T) {
	claim{holds: "so/fifo", violated: "so/casl npo/wfr+mr"}.on(t, lww,
		append(threeClients("1"), "f: R y 3 @70-71; R x nil @72-73")...)
}

func TestSection324None(t *testing.T) {
	claim{holds: "so/none", violated: "npo/fifo"}.on(t, lww,
		"c: W x 1 @0-1; W x 2 @2-3; R x nil @4-5",
		"d: R x 2 @4-5; R x 1 @6-7")
}

func TestSection41And42LinearizableAndSequential(t *testing.T) {
	claim{holds: "linearizable"}.on(t, lww,
		"c: W x 1 @0-12",
		"d: W x 2 @20-32; R x 2 @36-46")
	claim{holds: "sequential", violated: "linearizable regular-sequential"}.on(t, lww,
		"c: W x 1 @0-12",
		"d: W x 2 @20-32; R x 1 @36-46")
}

func TestSection42SequentialIsNotLocal(t *testing.T) {
	claim{holds: "per-key-sequential", violated: "sequential"}.on(t, lww,
		"c: W x 1 @0-12; W y 1 @17-29; R y 2 @34-46",
		"d: W y 2 @0-12; W x 2 @17-29; R x 1 @34-46")
	claim{holds: "sequential"}.on(t, lww, "c: W x 1 @0-12", "d: W x 2 @17-29; R x 1 @34-46")
	claim{holds: "sequential"}.on(t, lww, "c: W y 1 @17-29; R y 2 @34-46", "d: W y 2 @0-12")
	claim{holds: "linearizable"}.on(t, lww,
		"c: W x 1 @0-12; W y 1 @17-29; R y 1 @34-46",
		"d: W y 2 @0-12; W x 2 @17-29; R x 2 @34-46")
}

func TestSection43CausalPlus(t *testing.T) {
	claim{holds: "causal+", violated: "sequential"}.on(t, siblings,
		"c: W x 1 @0-12; W y 1 @17-29",
		"d: W x 2 @16-28; R y 3 @45-55",
		"e: R x #{1 2} @24-34; W y 3 @37-49")
}

func TestSection43WhyCausality(t *testing.T) {
	upload := "c: W store :photo @0-15; W album :ref @20-38"
	claim{holds: "per-key-sequential eventual", violated: "causal causal+"}.on(t, lww,
		upload, "d: R album :ref @42-52; R store nil @55-65")
	claim{holds: "causal+"}.on(t, lww,
		upload, "d: R album :ref @42-52; R store :photo @55-65")
}

// The reads are final, because the paper has both clients observe both writes.
func TestSection43WhyConvergence(t *testing.T) {
	claim{holds: "causal", violated: "causal+"}.on(t, lww,
		`c: W t "7pm" @0-15; F t "7pm" @24-34`,
		`d: W t "8pm" @3-18; F t "8pm" @24-34`)
	for _, semantics := range []verdict.Semantics{lww, greatest} {
		claim{holds: "causal+"}.on(t, semantics,
			`c: W t "7pm" @0-15; F t "8pm" @24-34`,
			`d: W t "8pm" @3-18; F t "8pm" @24-34`)
	}
}

func TestSection44Eventual(t *testing.T) {
	claim{holds: "eventual", violated: "pram"}.on(t, siblings,
		"c: W x 1 @0-12; W x 2 @16-28; R x #{1 3} @34-44",
		"d: W x 3 @15-27")
}

var readBackInTime = []string{
	"c: W x 1 @0-12; R x 1 @32-42",
	"d: W x 2 @16-28",
}

func TestSection451RegularSequential(t *testing.T) {
	claim{holds: "regular-sequential", violated: "linearizable"}.on(t, lww, readBackInTime...)
}

func TestSection452RealTimeCausal(t *testing.T) {
	claim{holds: "real-time-causal", violated: "cpo/rt"}.on(t, lww, readBackInTime...)
	claim{holds: "causal+", violated: "real-time-causal"}.on(t, lww,
		"c: R x 1 @0-1",
		"d: W x 1 @2-3")
}

func TestSection454BoundedStaleness(t *testing.T) {
	rows := []string{
		"c: W x 1 @0-10; W x 2 @11-12; W y 1 @13-14",
		"d: R x nil @30-31",
	}
	for _, bounds := range []struct{ reached, spared verdict.Semantics }{
		{verdict.Semantics{StalenessWrites: new(2)}, verdict.Semantics{StalenessWrites: new(3)}},
		{verdict.Semantics{StalenessVersions: new(1)}, verdict.Semantics{StalenessVersions: new(2)}},
		{verdict.Semantics{StalenessTime: new(19 * time.Millisecond)}, verdict.Semantics{StalenessTime: new(20 * time.Millisecond)}},
		// In a mixture, whichever is reached first counts.
		{
			verdict.Semantics{StalenessWrites: new(3), StalenessVersions: new(1)},
			verdict.Semantics{StalenessWrites: new(3), StalenessVersions: new(2)},
		},
	} {
		claim{holds: "sequential", violated: "bounded-staleness"}.on(t, bounds.reached, rows...)
		claim{holds: "bounded-staleness"}.on(t, bounds.spared, rows...)
	}
}

func TestSection455PRAMAndConsistentPrefix(t *testing.T) {
	claim{holds: "pram", violated: "causal"}.on(t, lww,
		"c: W x 1 @0-1",
		"d: R x 1 @2-3; W y 1 @4-5",
		"e: R y 1 @6-7; R x nil @8-9")
	claim{holds: "consistent-prefix", violated: "pram"}.on(t, lww,
		"c: W x 1 @0-1; W x 2 @2-3; R x 1 @4-5")
}

func TestSection457Weak(t *testing.T) {
	claim{holds: "weak", violated: "eventual consistent-prefix"}.on(t, lww,
		"c: W x 1 @0-1; W x 2 @2-3",
		"d: F x 2 @4-5; F x 1 @6-7")
}
