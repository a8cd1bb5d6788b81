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
		i.premises = append(i.premises, i.argument(i.known, f)...)
	}
	if i.Conditional {
		i.premises = append(i.unshownPremises(), i.premises...)
	}
	for _, premise := range i.premises {
		premise.support()
	}
}

// argument returns the inferences along a shortest path that shows a fact.
func (i *inference) argument(k *knowledge, f demand.Fact) (path []*inference) {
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
func (i *inference) unshownPremises() (needed []*inference) {
	k, step := i.known, i.known.Step(i.Demand, i.kind == unmet)
	var chosen []demand.Fact
	for _, premise := range i.premises {
		if premise.kind != required && premise.kind != beganLater {
			chosen = append(chosen, premise.Fact)
		}
	}
	suffice := func(first int) bool {
		_, err := k.With(slices.Concat(chosen, k.Facts()[:first])).Justify(&step)
		return err == nil
	}
	for left := len(k.inferences); left > 0 && !suffice(0); {
		left = sort.Search(left-1, func(n int) bool { return suffice(n + 1) })
		chosen, needed = append(chosen, k.inferences[left].Fact), append(needed, k.inferences[left])
	}
	slices.Reverse(needed)
	return i.connected(needed)
}

// connected adds the required edges that lead from each premise to the reader, or back.
func (i *inference) connected(premises []*inference) (all []*inference) {
	bare := &knowledge{Order: i.known.With(nil)}
	for _, premise := range premises {
		first, second := premise.From, premise.To
		if premise.Relation == demand.NotBefore {
			first, second = second, first
		}
		if from := (demand.Fact{From: i.Reader, To: first}); premise.Relation != demand.Took && bare.Holds(from) {
			all = append(all, i.argument(bare, from)...)
		}
		all = append(all, premise)
		if to := (demand.Fact{From: second, To: i.Reader}); premise.Relation != demand.Took && bare.Holds(to) {
			all = append(all, i.argument(bare, to)...)
		}
	}
	return all
}

// restsOn reports whether a supported inference needs another.
func (i *inference) restsOn(other *inference, checked map[*inference]bool) bool {
	if i == other || checked[i] {
		return i == other
	}
	checked[i] = true
	return slices.ContainsFunc(i.premises, func(premise *inference) bool { return premise.restsOn(other, checked) })
}
