package infer

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/verdict"
)

// Settle follows a proof as a checker will, which fits one that was found on a part
// or a relaxation to the whole. A step may have more facts there than it was
// inferred from. Its reader's rule may then no longer make that demand, either because
// it is met already, or because another has become impossible. It returns nil if
// the steps do not end in a contradiction.
func Settle(known *demand.Order, steps []verdict.Step) (settled []verdict.Step) {
	o := known.With(known.Facts())
	for _, step := range steps {
		before, after, via, _ := o.IDs(&step)
		if step.Cases != nil {
			facts, _, _ := o.Suppositions(step.Because, before, after)
			step.Cases = slices.Clone(step.Cases)
			for i, f := range facts {
				if step.Cases[i].Proof = Settle(o.With(append(o.Facts(), f)), step.Cases[i].Proof); step.Cases[i].Proof == nil {
					return nil
				}
			}
		}
		if demand.States(step.Because) {
			d, err := o.Justify(&step)
			if err != nil {
				if ending := unmetAmong(o, before, after, via); ending != nil {
					return ending.conclude(o, settled)
				}
				if step.Because.Contradiction() {
					return nil
				}
				continue
			}
			if !step.Because.Contradiction() {
				o.Add(d.Fact)
			}
		}
		settled = append(settled, step)
	}
	return settled
}

func unmetAmong(o *demand.Order, ids ...demand.ID) *inference {
	ids = slices.DeleteFunc(ids, func(id demand.ID) bool { return id == demand.None })
	for _, reader := range ids {
		for _, d := range append(o.Demands(reader, ids), o.ReplayDemands(reader)...) {
			if failed, fails := o.Unmet(d); fails {
				return &inference{Demand: failed, kind: unmet}
			}
		}
	}
	return nil
}

// conclude ends the steps with a contradiction, and the required edges that it shows.
func (i *inference) conclude(o *demand.Order, steps []verdict.Step) []verdict.Step {
	// The facts are among the steps already, or are supposed.
	k := &knowledge{Order: o, inferences: slices.Repeat([]*inference{{kind: supposed}}, len(o.Facts()))}
	for _, f := range i.shown() {
		for _, link := range k.argument(f) {
			if link.kind == supposed {
				continue
			}
			step := link.step(o)
			if !slices.ContainsFunc(steps, func(s verdict.Step) bool {
				return s.Because == step.Because && s.Before == step.Before && s.After == step.After
			}) {
				steps = append(steps, step)
			}
		}
	}
	return append(steps, i.step(o))
}
