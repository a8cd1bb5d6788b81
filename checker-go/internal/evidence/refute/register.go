package refute

import (
	"errors"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// registerRule has the rules of the types whose updates overwrite, so that each
// reader has a source: an update before it, with no other of its key in between.
func registerRule(because verdict.Because) rule {
	switch because {
	case verdict.ReadsFrom:
		return (*branch).readsFrom
	case verdict.Superseded:
		return onTriple((*branch).superseded)
	case verdict.NotYetOverwritten:
		return onTriple((*branch).notYetOverwritten)
	case verdict.Overwritten:
		return onTriple((*branch).overwritten)
	case verdict.SharedSource:
		return onTriple((*branch).sharedSource)
	case verdict.NoSourceLeft:
		return onTriple((*branch).noSourceLeft)
	case verdict.NoOverwriterLeft:
		return onPair((*branch).noOverwriterLeft)
	case verdict.ManyValues:
		return onTriple((*branch).manyValues)
	case verdict.NoSource:
		return (*branch).noSource
	case verdict.TooFewSources:
		return (*branch).tooFewSources
	default:
		return nil
	}
}

// onTriple makes a rule of one about Before, After and Via, any of which may be
// the initial value.
func onTriple(accept func(b *branch, step *verdict.Step, before, after, via *operand) error) rule {
	return func(b *branch, step *verdict.Step) error {
		before, after, via, err := b.operandsOf(step)
		if err != nil {
			return err
		}
		return accept(b, step, before, after, via)
	}
}

// wanted returns the symbols that a reader needs a source for: none for a group
// whose members differ in them.
func (c *checker) wanted(reader *operand) []problem.Symbol {
	if reader == nil || !reader.Reads() || reader.Wants == problem.Mixed || len(reader.members) > 1 && c.Siblings != nil {
		return nil
	}
	return c.Wanted(reader.members[0])
}

// candidates returns, in order, all that can be a reader's source of a symbol.
func (c *checker) candidates(reader *operand, symbol problem.Symbol) []problem.ID {
	offering, known := c.offering[symbol]
	if !known {
		if c.Initials[reader.Key].Serves(symbol) {
			offering = append(offering, problem.Initial)
		}
		for id := range c.Ops {
			if c.Ops[id].Serves(symbol) {
				offering = append(offering, problem.ID(id))
			}
		}
		c.offering[symbol] = offering
	}
	if at, itself := slices.BinarySearch(offering, reader.members[0]); itself && len(reader.members) == 1 {
		return slices.Concat(offering[:at], offering[at+1:])
	}
	return offering
}

// candidatesLike returns the candidates for the part of a reader's result that
// the operation with this index can give.
func (b *branch) candidatesLike(reader *operand, index int64) ([]problem.ID, error) {
	id, err := b.id(index)
	for _, symbol := range b.wanted(reader) {
		if candidates := b.candidates(reader, symbol); err == nil && slices.Contains(candidates, id) {
			return candidates, nil
		}
	}
	return nil, errors.New(name(index) + " is not a possible source of the reader")
}

// read reports whether the reader has that source: as stated before, or for want of another.
func (b *branch) read(source, reader *operand) bool {
	return slices.Contains(b.sources, edge{source, reader}) || slices.ContainsFunc(b.wanted(reader), func(symbol problem.Symbol) bool {
		candidates := b.candidates(reader, symbol)
		return (len(candidates) == 1 || b.trustsSources) && slices.ContainsFunc(candidates, source.is)
	})
}

func (b *branch) supposeSource(source, reader *operand) {
	if b.sources = append(b.sources, edge{source, reader}); source != nil {
		b.needed = append(b.needed, edge{source, reader})
		b.order(source, reader)
	}
}

// rival reports whether u is an update of the reader's key, and neither it nor its source.
func rival(u, source, reader *operand) bool {
	return u != nil && u.Updates() && u.Key == reader.Key && distinct(u, source) && distinct(u, reader)
}

const notTheSource = "the reader is not known to have that source"

// readsFrom may have cases that rule out the reader's other candidates.
func (b *branch) readsFrom(step *verdict.Step) error {
	reader, err := b.operand(step.After)
	if err != nil {
		return err
	}
	var others []problem.ID
	if len(step.Cases) > 0 {
		if others, err = b.candidatesLike(reader, step.Before); err != nil {
			return err
		}
		others = slices.DeleteFunc(slices.Clone(others), func(id problem.ID) bool { return b.Index(id) == step.Before })
		if err := b.cases(step.Cases, others, func(inner *branch, other *operand) { inner.supposeSource(other, reader) }); err != nil {
			return err
		}
	}
	// Only now is the source known to have happened, so the cases could not count on it.
	source, err := b.operand(step.Before)
	if err != nil {
		return err
	}
	known := b.read(source, reader) || others != nil && (source == nil || len(source.members) == 1)
	b.supposeSource(source, reader)
	return unless(known, notTheSource)
}

func (b *branch) noSourceLeft(step *verdict.Step, _, reader, _ *operand) error {
	if len(step.Cases) == 0 {
		return errors.New("it has no cases")
	}
	candidates, err := b.candidatesLike(reader, step.Cases[0].Source)
	if err != nil {
		return err
	}
	return b.cases(step.Cases, candidates, func(inner *branch, source *operand) { inner.supposeSource(source, reader) })
}

func (b *branch) superseded(_ *verdict.Step, u, source, reader *operand) error {
	switch {
	case source == nil || !b.read(source, reader):
		return errors.New(notTheSource)
	case !rival(u, source, reader) || !b.before(u, reader):
		return errors.New("the reader is not known to follow another update of its key")
	case b.level.Convergence == level.Serial:
		b.order(u, source)
	case b.oneReplayOrder():
		b.arbitrate(u, source)
	default:
		overwriters, needed := b.overwriters(u, reader)
		b.order(u, source)
		return unless(needed && (b.trustsSources || len(overwriters) == 1 && source.is(overwriters[0])), "the update need not be before the source")
	}
	return nil
}

// overwriters is for siblings and max, under which an update that would change a
// reader's result must be behind one that does not. It returns all of the latter.
func (b *branch) overwriters(u, reader *operand) (harmless []problem.ID, needed bool) {
	if b.level.Convergence != level.Convergent || b.oneReplayOrder() || b.wanted(reader) == nil {
		return nil, false
	}
	harmless = b.Harmless(reader.members[0])
	if needed = distinct(u, &operand{members: harmless}); len(reader.members) == 1 {
		harmless = slices.DeleteFunc(harmless, reader.is)
	}
	return harmless, needed
}

func (b *branch) noOverwriterLeft(step *verdict.Step, u, reader *operand) error {
	overwriters, needed := b.overwriters(u, reader)
	if !needed || !rival(u, nil, reader) || !b.before(u, reader) {
		return errors.New("the reader is not known to follow an update that would change its result")
	}
	return b.cases(step.Cases, overwriters, func(inner *branch, overwriter *operand) {
		inner.order(u, overwriter)
		inner.order(overwriter, reader)
	})
}

func (b *branch) notYetOverwritten(_ *verdict.Step, reader, u, source *operand) error {
	if !b.read(source, reader) {
		return errors.New(notTheSource)
	}
	follows := b.level.Convergence == level.Serial && rival(u, source, reader) && b.before(source, u)
	b.order(reader, u)
	return unless(follows, "no total order is known to have another update of the key after the source")
}

func (b *branch) overwritten(_ *verdict.Step, source, reader, u *operand) error {
	if !b.read(source, reader) {
		return errors.New(notTheSource)
	}
	return unless(rival(u, source, reader) && b.before(source, u) && b.before(u, reader),
		"no update of the key is known to stand between the source and the reader")
}

func (b *branch) sharedSource(_ *verdict.Step, x, y, source *operand) error {
	if !b.read(source, x) || !b.read(source, y) {
		return errors.New(notTheSource)
	}
	return unless(b.level.Convergence == level.Serial && rival(x, source, y) && rival(y, source, x),
		"they are not two updates of one key in a total order")
}

func (b *branch) manyValues(_ *verdict.Step, _, reader, _ *operand) error {
	return unless(b.level.Convergence == level.Serial && len(b.wanted(reader)) > 1, "it is not a reader of several values in a total order")
}

// noSource leaves Via alone: it names a failed update, on which the proof does not rest.
func (b *branch) noSource(step *verdict.Step) error {
	reader, err := b.operand(step.After)
	if err != nil {
		return err
	}
	return unless(slices.ContainsFunc(b.wanted(reader), func(symbol problem.Symbol) bool {
		return len(b.candidates(reader, symbol)) == 0
	}), "the reader has a possible source")
}
