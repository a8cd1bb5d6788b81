package infer

import (
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/evidence/demand"
)

// support finds the few premises of an inference, and theirs.
func (i *inference) support() {
	if i.supported || i.known == nil {
		return
	}
	i.supported = true
	for _, f := range i.shown() {
		i.premises = append(i.premises, i.known.argument(f)...)
	}
	if i.Conditional {
		i.premises = append(i.unshownPremises(), i.premises...)
	}
	for _, premise := range i.premises {
		premise.support()
	}
}

// argument returns the inferences along a shortest path that shows a fact.
func (k *knowledge) argument(f demand.Fact) (path []*inference) {
	rules := k.Level.Rules()
	for _, link := range k.Why(f) {
		next := &inference{kind: required, Demand: demand.Demand{Fact: demand.Fact{From: link.From, To: link.To}}}
		switch link.Cause {
		case demand.Required:
		case demand.RealTime:
			next.kind = beganLater
		default:
			next = k.inferences[link.Cause]
		}
		if len(path) > 0 {
			last := path[len(path)-1]
			if last.kind == next.kind && last.To == next.From &&
				(next.kind == chained && last.Reader == next.Reader || next.kind == required && k.Requires(rules, last.From, next.To)) {
				joined := *last
				joined.To, path = next.To, path[:len(path)-1]
				next = &joined
			}
		}
		path = append(path, next)
	}
	return path
}

// unshownPremises finds the facts that a demand needs besides those on its paths,
// such as those that put some of a group before the reader. Each bisection finds
// the last that it cannot do without.
func (i *inference) unshownPremises() (premises []*inference) {
	k, step := i.known, i.known.Step(i.Demand, i.kind == unmet)
	chosen := slices.DeleteFunc(slices.Clone(i.premises), func(premise *inference) bool { return premise.kind == required || premise.kind == beganLater })
	shown := len(chosen)
	suffice := func(first int) bool {
		o := k.With(k.Facts()[:first])
		for _, premise := range chosen {
			o.Add(premise.Fact)
		}
		_, err := o.Justify(&step)
		return err == nil
	}
	for left := len(k.inferences); left > 0 && !suffice(0); {
		left = sort.Search(left-1, func(n int) bool { return suffice(n + 1) })
		chosen = append(chosen, k.inferences[left])
	}
	for at := len(chosen) - 1; at >= shown; at-- {
		premises = append(append(premises, i.consequence(chosen, at)...), chosen[at])
	}
	return premises
}

// consequence shows why a demand needs one of its premises: it returns the path that
// puts some update before the reader, or keeps it from there, only with that premise.
func (i *inference) consequence(premises []*inference, at int) (shortest []*inference) {
	bare := &knowledge{Order: i.known.With(nil), stated: map[demand.Fact]bool{}}
	with, without := bare.with(premises...), bare.with(slices.Delete(slices.Clone(premises), at, at+1)...)
	for _, reader := range []demand.ID{i.Reader, i.Via} {
		for _, update := range with.Updates(i.Reader) {
			for _, relation := range []demand.Relation{demand.Before, demand.NotBefore} {
				f := demand.Fact{From: update, Relation: relation, To: reader}
				if reader == demand.None || !with.Holds(f) || without.Holds(f) {
					continue
				}
				// Of equal paths, that of the update nearest to the reader.
				if path := with.argument(f); shortest == nil || len(path) < len(shortest) || len(path) == len(shortest) && update < reader {
					shortest = path
				}
			}
		}
	}
	return shortest
}

// restsOn reports whether a supported inference needs another.
func (i *inference) restsOn(other *inference, checked map[*inference]bool) bool {
	if i == other || checked[i] {
		return i == other
	}
	checked[i] = true
	return slices.ContainsFunc(i.premises, func(premise *inference) bool { return premise.restsOn(other, checked) })
}
