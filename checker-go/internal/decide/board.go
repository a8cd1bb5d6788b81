package decide

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// An entry is what is known of one level.
type entry struct {
	level.Level
	// asked entries are in the verdict, and wanted ones must be decided. The
	// others are helpers.
	asked, wanted bool
	help          help

	task *search.Task
	attempts
	valid verdict.Validity
	// settledBy is the entry whose attempt gave the answer. It may be this one.
	settledBy *entry
	// stopped is why the level gets no more attempts.
	stopped     error
	explanation *explanation
}

// A help says when a level is tried for the sake of others.
type help struct {
	// proves helps the weaker levels, and refutes the stronger ones.
	proves, refutes bool
	fromRound       int
}

// helpers are the levels worth trying unasked. A tighter level has a smaller
// search, and a looser one a simpler refutation.
var helpers = []struct {
	level.Level
	help
}{
	{level.MustParse("linearizable"), help{proves: true}},
	{level.MustParse("sequential"), help{proves: true, fromRound: 1}},
	{level.MustParse("causal"), help{refutes: true, fromRound: 1}},
	{level.MustParse("per-key-sequential"), help{refutes: true, fromRound: 1}},
}

var (
	linearizable     = level.MustParse("linearizable")
	causal           = level.MustParse("causal")
	boundedStaleness = level.MustParse("bounded-staleness")
)

// A board holds the entries, each before all that it strictly implies.
type board []*entry

func newBoard(request Request) board {
	var b board
	for _, l := range request.Levels {
		b = append(b, &entry{Level: l, asked: true, wanted: true})
	}
	if len(b) == 1 && b[0].Implies(linearizable) && !request.MeasureStaleness {
		return b // no looser level refutes it sooner than its own search
	}
	for _, helper := range helpers {
		if request.Type.Has(helper.Level) != nil {
			continue
		}
		e := b.equivalent(helper.Level)
		if e == nil {
			e = &entry{Level: helper.Level}
			b = append(b, e)
		}
		e.help = helper.help
	}
	if request.MeasureStaleness {
		b.equivalent(causal).wanted = true
	}
	implied := make(map[*entry]int, len(b))
	for _, e := range b {
		for _, other := range b {
			if e.Implies(other.Level) {
				implied[e]++
			}
		}
	}
	slices.SortStableFunc(b, func(x, y *entry) int { return cmp.Compare(implied[y], implied[x]) })
	return b
}

func (b board) find(match func(*entry) bool) *entry {
	if at := slices.IndexFunc(b, match); at >= 0 {
		return b[at]
	}
	return nil
}

func (b board) equivalent(l level.Level) *entry {
	return b.find(func(e *entry) bool { return e.Implies(l) && l.Implies(e.Level) })
}

func (e *entry) open() bool { return e.valid == verdict.Unknown && e.stopped == nil }

func (b board) anyOpen() bool {
	return b.find(func(e *entry) bool { return e.wanted && e.open() }) != nil
}

// worthTrying reports whether an attempt on e could settle a wanted level.
func (b board) worthTrying(e *entry, round int) bool {
	if !e.open() || e.wanted {
		return e.open()
	}
	return round >= e.help.fromRound && b.find(func(other *entry) bool {
		return other.wanted && other.open() &&
			(e.help.proves && e.Implies(other.Level) || e.help.refutes && other.Implies(e.Level))
	}) != nil
}

// follows reports whether another level's answer is e's too: an ordering serves
// the weaker levels, and a violation the stronger.
func (e *entry) follows(by *entry, answer verdict.Validity) bool {
	return answer == verdict.Holds && by.Implies(e.Level) || answer == verdict.Violated && e.Implies(by.Level)
}

// settle spreads an answer.
func (b board) settle(by *entry, answer verdict.Validity) {
	for _, e := range b {
		if e.follows(by, answer) && e.valid == verdict.Unknown {
			e.valid, e.settledBy = answer, by
		}
	}
}

// speaker returns the asked entry whose evidence serves for e's answer: a
// strongest that holds, or a weakest that is violated. It may be e.
func (b board) speaker(e *entry) *entry {
	covers := func(a, b *entry) bool {
		if e.valid == verdict.Violated {
			a, b = b, a
		}
		return a.Implies(b.Level)
	}
	speaker := e
	for range b {
		next := b.find(func(other *entry) bool {
			return other.asked && other.valid == e.valid && covers(other, speaker) && !covers(speaker, other)
		})
		if next == nil {
			break
		}
		speaker = next
	}
	return b.find(func(other *entry) bool { return other.asked && covers(other, speaker) && covers(speaker, other) })
}

func (b board) decided() (count int) {
	for _, e := range b {
		if e.asked && e.valid != verdict.Unknown {
			count++
		}
	}
	return count
}

func (e *entry) ordering() *problem.Ordering { return e.settledBy.last.Ordering }
