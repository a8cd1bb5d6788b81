package decide

import (
	"context"
	"errors"
	"slices"
	"time"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/verdict"
)

// A schedule settles a board, with two attempts at a time.
//
// Answers are taken in a fixed order, round by round and strongest level first,
// so that timing never shows in a verdict. One attempt is always the next in that
// order. The other runs ahead, on the level that has had the least time, so that
// a timeout finds the easy levels decided however slow the hard ones are.
type schedule struct {
	board
	required string
	// start begins an attempt, and calls finish when it has ended.
	start func(ctx context.Context, a *attempt, finish func())
	// learned is called when a level has been decided, in its turn or ahead of it.
	learned func()
	// headStart is how long attempts run one at a time. Most checks are over by then.
	headStart     time.Duration
	hasRoomForTwo func() bool

	headStartOver <-chan time.Time
	runsAhead     bool
	running       map[*entry]context.CancelFunc
	finished      chan *attempt
}

// An attempt is one round of work on one level.
type attempt struct {
	entry *entry
	round int
	search.Result
	err  error
	took time.Duration
}

// attempts is how far the work on a level has come, which may be ahead of its turn.
type attempts struct {
	nextRound int
	spent     time.Duration
	// last is the one that decided the level, or was stopped.
	last *attempt
}

func (s *schedule) run(ctx context.Context) error {
	s.running, s.finished = map[*entry]context.CancelFunc{}, make(chan *attempt, len(s.board))
	s.headStartOver = time.After(s.headStart)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for round := 0; s.anyOpen(); round++ {
		for _, e := range s.board {
			if !s.worthTrying(e, round) {
				continue
			}
			switch a := s.await(ctx, e, round); {
			case a == nil:
			case isLimit(a.err):
				e.stopped = a.err
			case a.err != nil:
				return a.err
			default:
				s.settle(e, a.Valid)
				s.cancelSettled()
				s.learned()
			}
		}
	}
	return nil
}

// await returns a level's attempt of that round, or nil if it left the level open.
func (s *schedule) await(ctx context.Context, e *entry, round int) *attempt {
	for e.last == nil && e.nextRound <= round {
		if s.running[e] == nil {
			e.nextRound = round // a helper sits out the first rounds
			s.begin(ctx, e)
		}
		if s.runsAhead && len(s.running) < 2 && ctx.Err() == nil {
			if other := s.leastServed(); other != nil && s.hasRoomForTwo() {
				s.begin(ctx, other)
			}
		}
		select {
		case <-s.headStartOver:
			s.runsAhead = true
		case a := <-s.finished:
			if s.record(a); a.entry != e && a.err == nil && a.Decided() {
				s.learned()
			}
		}
	}
	if e.last == nil || e.last.round > round {
		return nil
	}
	return e.last
}

func (s *schedule) begin(ctx context.Context, e *entry) {
	ctx, s.running[e] = context.WithCancel(ctx)
	a := &attempt{entry: e, round: e.nextRound}
	s.start(ctx, a, func() { s.finished <- a })
}

func (s *schedule) record(a *attempt) {
	e := a.entry
	s.running[e]()
	delete(s.running, e)
	switch {
	case errors.Is(a.err, limit.ErrMemory) && s.runsAhead:
		s.goSingly()
	case a.err != nil || a.Decided():
		e.last = a
	default:
		e.nextRound, e.spent = a.round+1, e.spent+a.took
	}
}

// goSingly gives up running ahead. What two attempts had no memory for, one may have.
func (s *schedule) goSingly() {
	s.runsAhead = false
	for _, cancel := range s.running {
		cancel()
	}
	for len(s.running) > 0 {
		if a := <-s.finished; isLimit(a.err) {
			delete(s.running, a.entry)
		} else {
			s.record(a)
		}
	}
}

func (s *schedule) cancelSettled() {
	for e, cancel := range s.running {
		if !e.open() {
			cancel()
		}
	}
}

// leastServed returns the idle, wanted level that has had the least time and that
// no attempt has answered. The required level gets as much time as all others
// together. Of equals it comes first, and then the weakest, which are the easiest.
func (s *schedule) leastServed() (least *entry) {
	served := func(e *entry) time.Duration {
		if e.Name == s.required {
			return e.spent/time.Duration(len(s.board)) - 1
		}
		return e.spent
	}
	for _, e := range slices.Backward(s.board) {
		idle := e.wanted && e.open() && e.last == nil && s.running[e] == nil
		if idle && !s.answeredAhead(e) && (least == nil || served(e) < served(least)) {
			least = e
		}
	}
	return least
}

func (b board) answeredAhead(e *entry) bool {
	return b.find(func(by *entry) bool { return by.foundAhead() != verdict.Unknown && e.follows(by, by.foundAhead()) }) != nil
}

// foundAhead returns the answer that waits for a level's turn, if there is one.
func (e *entry) foundAhead() verdict.Validity {
	if !e.open() || e.last == nil || e.last.err != nil {
		return verdict.Unknown
	}
	return e.last.Valid
}
