package conformance

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A sceptic is a second opinion on package refute. It follows a proof by the
// reference's definitions, and takes the updates of a group one at a time.
type sceptic struct {
	exhibit
	// standIns has the member that each open group's source stands for.
	standIns map[int64]int64
	// readFrom has the sources that were stated or supposed, and between the
	// updates that were supposed to stand between two operations.
	readFrom [][2]int64
	between  []int64
	// ordered has edges of the ordering, and arbitrated also those that hold
	// only in the order in which the last writer wins.
	ordered, arbitrated [][2]int64
}

func (s sceptic) follow(proof []verdict.Step) error {
	if len(proof) == 0 {
		return errors.New("a proof is empty")
	}
	var named []int64
	for i, step := range proof {
		for _, index := range []*int64{&step.Before, &step.After, &step.Via} {
			if member, grouped := s.standIns[*index]; grouped {
				*index = member
			}
		}
		if err := s.followCases(step); err != nil {
			return err
		}
		if step.Because.Contradiction() != (i == len(proof)-1) || !s.grants(step) {
			return fmt.Errorf("step %d does not follow: %+v", i+1, step)
		}
		if named = append(named, step.Before, step.After); step.Because != verdict.NoSource {
			named = append(named, step.Via)
		}
		if step.Because == verdict.ReadsFrom {
			s = s.reading(step.Before, step.After)
		} else if !step.Because.Contradiction() {
			arbitrates := step.Because == verdict.Superseded && s.level.Convergence != level.Serial && s.trial.Semantics.Resolve == verdict.LastWriterWins
			s = s.ordering(step.Before, step.After, arbitrates)
		}
	}
	for _, index := range named {
		if !s.happened(index, len(s.readFrom)) {
			return fmt.Errorf("%d need not have happened", index)
		}
	}
	return nil
}

func (s sceptic) ordering(a, b int64, onlyArbitrated bool) sceptic {
	if s.arbitrated = append(slices.Clip(s.arbitrated), [2]int64{a, b}); !onlyArbitrated {
		s.ordered = append(slices.Clip(s.ordered), [2]int64{a, b})
	}
	return s
}

func (s sceptic) reading(source, reader int64) sceptic {
	s.readFrom = append(slices.Clip(s.readFrom), [2]int64{source, reader})
	return s.ordering(source, reader, false)
}

func (s sceptic) happened(index int64, depth int) bool {
	return index == verdict.Initial || s.whole.Op(index).Outcome == history.OK || slices.Contains(s.between, index) ||
		depth > 0 && slices.ContainsFunc(s.readFrom, func(edge [2]int64) bool { return edge[0] == index && s.happened(edge[1], depth-1) })
}

func (s sceptic) followCases(step verdict.Step) error {
	const tried = 3
	for i, c := range step.Cases {
		members := append([]int64{c.Source}, c.Alike...)
		if len(members) > 2*tried {
			members = slices.Concat(members[:tried], members[len(members)-tried:])
		}
		for _, member := range members {
			inner := s
			if step.Because != verdict.NoOrderLeft {
				inner.standIns = map[int64]int64{}
				maps.Copy(inner.standIns, s.standIns)
				inner.standIns[c.Source] = member
			}
			switch pair := []int64{step.Before, step.After}; step.Because {
			case verdict.NoOrderLeft:
				inner = inner.ordering(pair[i], pair[1-i], false)
			case verdict.NoOverwriterLeft:
				inner = inner.ordering(step.Before, member, false).ordering(member, step.After, false)
				inner.between = append(slices.Clip(s.between), member)
			default:
				inner = inner.reading(member, step.After)
			}
			if err := inner.follow(c.Proof); err != nil {
				return fmt.Errorf("in the case of %d: %w", member, err)
			}
		}
	}
	return nil
}

// covers reports whether a step's cases and these others are all the sources of one of the reader's values.
func (s sceptic) covers(step verdict.Step, others ...int64) bool {
	for _, c := range step.Cases {
		others = append(append(others, c.Source), c.Alike...)
	}
	slices.Sort(others)
	return slices.ContainsFunc(slices.Collect(maps.Values(s.sourcesOf(s.whole.Op(step.After)))), func(sources []int64) bool {
		return slices.Equal(slices.Sorted(slices.Values(sources)), others)
	})
}

func (s sceptic) grants(step verdict.Step) bool {
	a, b, via := s.whole.Op(step.Before), s.whole.Op(step.After), s.whole.Op(step.Via)
	serial, both := s.level.Convergence == level.Serial, a != nil && b != nil
	required := both && s.whole.Requires(s.level, a, b)
	switch step.Because {
	case verdict.RealTime:
		return required || both && serial && s.level.Relationship.Has(level.RealTimePrime) && reference.EndsBefore(a, b)
	case verdict.Session:
		return required && a.Process == b.Process
	case verdict.Due:
		return required && s.whole.Due(a, b)
	case verdict.FinalRead:
		return required && s.whole.Final(b)
	case verdict.ReadsFrom:
		return s.read(step.Before, b) || s.covers(step, step.Before)
	case verdict.Superseded:
		return s.level.Convergence != level.NonConvergent && s.read(step.After, via) && rivals(a, via, b) && leads(s.ordered, step.Before, step.Via)
	case verdict.NotYetOverwritten:
		return serial && s.read(step.Via, a) && rivals(b, a, via) && leads(s.ordered, step.Via, step.After)
	case verdict.Overwritten:
		return s.read(step.Before, b) && rivals(via, b, a) && leads(s.ordered, step.Before, step.Via) && leads(s.ordered, step.Via, step.After)
	case verdict.Circular:
		return a != nil && leads(s.arbitrated, step.Before, step.Before)
	case verdict.AgainstRealTime:
		return both && s.level.Relationship.Has(level.RealTimePrime) && reference.EndsBefore(b, a) && leads(s.ordered, step.Before, step.After)
	case verdict.SharedSource:
		return serial && s.read(step.Via, a) && s.read(step.Via, b) && rivals(a, b, via) && reference.IsUpdate(b)
	case verdict.NoSource:
		return b != nil && reference.IsReader(b) && len(s.sourcesOf(b)) < max(1, len(s.whole.ResultOf(b).Values))
	case verdict.NoSourceLeft:
		return s.covers(step)
	case verdict.NoOrderLeft:
		return serial && both && a != b && len(step.Cases) == 2
	case verdict.NoOverwriterLeft:
		return s.level.Convergence == level.Convergent && rivals(a, b, nil) && leads(s.ordered, step.Before, step.After)
	case verdict.ManyValues:
		return serial && b != nil && len(s.whole.ResultOf(b).Values) > 1
	default:
		return step.Because == verdict.TooFewSources && len(step.Group) > 1
	}
}

// rivals reports whether u is an update of the reader's key, and neither it nor its source.
func rivals(u, reader, source *history.Op) bool {
	return u != nil && u != reader && u != source && reference.Updates(u, reader)
}

// read reports whether the reader must have read that source.
func (s sceptic) read(source int64, reader *history.Op) bool {
	return reader != nil && reference.IsReader(reader) &&
		(slices.Contains(s.readFrom, [2]int64{source, reader.Index}) || s.covers(verdict.Step{After: reader.Index}, source))
}

// leads reports whether the edges have a path between two operations. The
// initial value is before all.
func leads(edges [][2]int64, from, to int64) bool {
	reached := []int64{from}
	for i := 0; i < len(reached); i++ {
		for _, edge := range edges {
			if edge[0] == reached[i] && edge[1] == to {
				return true
			}
			if edge[0] == reached[i] && !slices.Contains(reached, edge[1]) {
				reached = append(reached, edge[1])
			}
		}
	}
	return from == verdict.Initial
}
