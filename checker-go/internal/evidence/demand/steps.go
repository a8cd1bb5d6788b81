package demand

import (
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/verdict"
)

// Step writes a demand as a step of a proof: a fact or, if it is unmet, a contradiction.
func (o *Order) Step(d Demand, unmet bool) verdict.Step {
	because, before, after, via := verdict.NoFit, d.From, d.Reader, d.Via
	switch {
	case d.Impossible:
	case d.Relation == Before && unmet:
		because = verdict.OutOfReach
	case d.Relation == Before:
		because = verdict.Seen
	case d.Relation == NotBefore && unmet:
		because = verdict.Missed
	case d.Relation == NotBefore:
		because, before, after = verdict.Unseen, d.Reader, d.From
	case unmet:
		because, after, via = verdict.Reordered, d.To, d.Reader
	default:
		because, after, via = verdict.Replayed, d.To, d.Reader
	}
	if via == before {
		via = None
	}
	step := verdict.Step{Because: because, Before: o.Index(before), After: o.Index(after), Via: o.Index(via)}
	for _, id := range d.Group {
		step.Group = append(step.Group, o.Index(id))
	}
	if d.HasElement {
		step.Element = o.History.Values.EDN(d.Element)
	}
	return step
}

// IDs returns a step's Before, After and Via.
func (s *setting) IDs(step *verdict.Step) (before, after, via ID, err error) {
	var ids [3]ID
	for i, index := range []int64{step.Before, step.After, step.Via} {
		var known bool
		if ids[i], known = s.names.ID(index); !known {
			return None, None, None, fmt.Errorf("#%d is not an operation that the check considers", index)
		}
	}
	return ids[0], ids[1], ids[2], nil
}

// Justify returns the demand that a step states, if the facts so far yield it and,
// for a contradiction, rule it out.
func (o *Order) Justify(step *verdict.Step) (Demand, error) {
	before, after, via, err := o.IDs(step)
	if err != nil {
		return Demand{}, err
	}
	reader := after
	switch step.Because {
	case verdict.Unseen:
		reader = before
	case verdict.Replayed, verdict.Reordered:
		reader = via
	default:
	}
	if reader == None {
		return Demand{}, errors.New("it names no reader")
	}
	others := slices.DeleteFunc([]ID{before, after, via}, func(id ID) bool { return id == None || id == reader })
	d, found := o.stated(o.Demands(reader, others), step, before, after)
	if !found {
		d, found = o.stated(o.ReplayDemands(reader), step, before, after)
	}
	if !found {
		return d, fmt.Errorf("that does not follow from the result of #%d", o.Index(reader))
	}
	if _, unmet := o.Unmet(d); step.Because.Contradiction() && !unmet {
		return d, errors.New("the steps so far do not contradict it")
	}
	return d, nil
}

func (o *Order) stated(demands []Demand, step *verdict.Step, before, after ID) (Demand, bool) {
	for _, d := range demands {
		states := d.Impossible || d.From == before || d.From == after
		if d.Chain != nil {
			d, states = d.Pair(before, after)
		}
		if !states {
			continue
		}
		if own := o.Step(d, step.Because.Contradiction()); own.Because == step.Because && own.Element == step.Element &&
			own.Before == step.Before && own.After == step.After && own.Via == step.Via {
			return d, true
		}
	}
	return Demand{}, false
}

// Suppositions returns what each case of a split supposes, and the Source that it has.
func (o *Order) Suppositions(because verdict.Because, before, after ID) (facts []Fact, sources []ID, err error) {
	switch {
	case because == verdict.NoElementLeft && before == None && after != None && o.Data(after).Open:
		for i, e := range o.Takeable(after) {
			if facts = append(facts, Fact{after, Took, ID(i)}); e.Initial > 0 {
				sources = append(sources, None)
			} else {
				sources = append(sources, e.Givers[0])
			}
		}
	case before == None || after == None || before == after:
	case because == verdict.SeenOrNot:
		facts, sources = []Fact{{before, Before, after}, {before, NotBefore, after}}, []ID{before, after}
	case because == verdict.NoOrderLeft:
		facts, sources = []Fact{{before, ReplayedBefore, after}, {after, ReplayedBefore, before}}, []ID{before, after}
	}
	if facts == nil {
		return nil, nil, errors.New("its operations leave nothing to choose")
	}
	return facts, sources, nil
}

// States reports whether steps with this reason state a demand.
func States(because verdict.Because) bool {
	switch because {
	case verdict.Seen, verdict.Unseen, verdict.Replayed, verdict.OutOfReach, verdict.Missed, verdict.Reordered, verdict.NoFit:
		return true
	default:
		return false
	}
}
