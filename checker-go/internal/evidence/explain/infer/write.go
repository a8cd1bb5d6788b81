package infer

import (
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/verdict"
)

// write lays a tree out as steps, each after its premises. It leaves out those already written.
func (p *Prover) write(t *tree, written map[statement]bool) (steps []verdict.Step) {
	if written = maps.Clone(written); written == nil {
		written = map[statement]bool{}
	}
	if t.contradiction != nil {
		return p.writeInference(nil, t.contradiction, written)
	}
	o := p.order
	split := verdict.Step{Because: t.because, Before: o.Index(t.before), After: o.Index(t.after), Via: verdict.Initial}
	_, sources, _ := o.Suppositions(t.because, t.before, t.after)
	for _, shared := range t.shared() {
		steps = p.writeInference(steps, shared, written)
	}
	for i, c := range t.cases {
		split.Cases = append(split.Cases, verdict.Candidate{Source: o.Index(sources[i]), Proof: p.write(c, written)})
	}
	return append(steps, split)
}

// A statement is what a step says, whatever its reason.
type statement struct {
	demand.Fact
	kind
}

func (p *Prover) writeInference(steps []verdict.Step, i *inference, written map[statement]bool) []verdict.Step {
	if i.kind == supposed || written[statement{i.Fact, i.kind}] {
		return steps
	}
	for _, premise := range i.premises {
		steps = p.writeInference(steps, premise, written)
	}
	written[statement{i.Fact, i.kind}] = true
	return append(steps, i.step(p.order))
}

func (i *inference) step(o *demand.Order) verdict.Step {
	step := verdict.Step{Because: verdict.BeganLater, Before: o.Index(i.From), After: o.Index(i.To), Via: verdict.Initial}
	switch i.kind {
	case beganLater:
	case required:
		from, to := o.SpanOf(i.From), o.SpanOf(i.To)
		step.Because, _ = o.Reason(o.Level.Rules(), &from, &to)
	default:
		step = o.Step(i.Demand, i.kind == unmet)
	}
	return step
}

// shared returns the inferences that several cases need, and that rest on no supposition of the tree.
func (t *tree) shared() (shared []*inference) {
	var all []*inference
	uses, made := map[statement]int{}, []*inference{}
	t.walk(func(inner *tree) { made = append(made, inner.suppositions...) })
	for _, c := range t.cases {
		own := map[statement]bool{}
		var visit func(*inference)
		visit = func(i *inference) {
			if s := (statement{i.Fact, i.kind}); !own[s] || i.kind == unmet {
				own[s], uses[s], all = true, uses[s]+1, append(all, i)
				for _, premise := range i.premises {
					visit(premise)
				}
			}
		}
		c.walk(func(inner *tree) {
			if inner.contradiction != nil {
				visit(inner.contradiction)
			}
		})
	}
	for _, i := range all {
		restsOn := func(supposition *inference) bool { return i.restsOn(supposition, map[*inference]bool{}) }
		if i.kind != unmet && uses[statement{i.Fact, i.kind}] > 1 && !slices.ContainsFunc(made, restsOn) {
			shared = append(shared, i)
		}
	}
	return shared
}

func (t *tree) walk(visit func(*tree)) {
	visit(t)
	for _, c := range t.cases {
		c.walk(visit)
	}
}
