package infer

import (
	"cmp"
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
)

// An inference is a fact, or a contradiction, with what it follows from.
type inference struct {
	// Demand has only its Fact in a supposition, and in an edge that needs no reader.
	demand.Demand
	kind kind
	// known is what was known when it was made.
	known *knowledge
	// premises is found only when the inference turns out to be needed.
	premises  []*inference
	supported bool
}

type kind uint8

const (
	demanded kind = iota
	// chained is demanded of two neighbours in a reader's chain.
	chained
	unmet
	supposed
	required
	beganLater
)

// knowledge is an order with the inference behind each of its facts.
type knowledge struct {
	*demand.Order
	inferences []*inference
	stated     map[demand.Fact]bool
}

func (k *knowledge) with(more ...*inference) *knowledge {
	next := &knowledge{k.With(k.Facts()), slices.Concat(k.inferences, more), maps.Clone(k.stated)}
	for _, i := range more {
		next.Add(i.Fact)
		next.stated[i.Fact] = true
	}
	return next
}

// saturate adds the readers' demands in rounds, until some are unmet or none is
// new. So the contradictions that it returns need as few rounds as any.
func (p *Prover) saturate(k *knowledge) (_ *knowledge, contradictions []*inference) {
	for !p.Exhausted() {
		fresh, contradictions := p.round(k, func(reader demand.ID) []demand.Demand { return k.Demands(reader, p.near(reader)) })
		if fresh == nil && contradictions == nil && p.thorough {
			fresh, contradictions = p.round(k, k.ReplayDemands)
		}
		if fresh == nil || contradictions != nil {
			return k, contradictions
		}
		k = k.with(fresh...)
	}
	return k, nil
}

// near returns the readers whose results are worth comparing with this one's.
func (p *Prover) near(reader demand.ID) []demand.ID {
	at, _ := slices.BinarySearch(p.readers, reader)
	return p.readers[max(0, at-MaxReaders):min(len(p.readers), at+MaxReaders)]
}

func (p *Prover) round(k *knowledge, demandsOf func(demand.ID) []demand.Demand) (fresh, contradictions []*inference) {
	type rated struct {
		*inference
		length int
	}
	const kept = 4
	var shortest []rated
	made := map[demand.Fact]bool{}
	add := func(d demand.Demand, of kind) {
		if !k.stated[d.Fact] && !made[d.Fact] {
			made[d.Fact], fresh = true, append(fresh, &inference{Demand: d, kind: of, known: k})
		}
	}
	// Of two readers that conflict, the later is the better culprit.
	for _, reader := range slices.Backward(p.readers) {
		if p.Exhausted() {
			break
		}
		for _, d := range demandsOf(reader) {
			switch failed, fails := k.Unmet(d); {
			case fails:
				i := &inference{Demand: failed, kind: unmet, known: k}
				shortest = append(shortest, rated{i, i.estimate()})
				slices.SortStableFunc(shortest, func(a, b rated) int { return cmp.Compare(a.length, b.length) })
				shortest = shortest[:min(len(shortest), kept)]
			case shortest != nil:
			case d.Chain != nil:
				for at, next := range d.Chain[1:] {
					pair := d
					pair.Fact, pair.Chain = demand.Fact{From: d.Chain[at], Relation: demand.ReplayedBefore, To: next}, nil
					add(pair, chained)
				}
			default:
				add(d, demanded)
			}
		}
	}
	for _, r := range shortest {
		contradictions = append(contradictions, r.inference)
	}
	return fresh, contradictions
}

// shown returns the facts whose arguments the proof spells out.
func (i *inference) shown() []demand.Fact {
	if i.kind == unmet && !i.Impossible {
		return append(slices.Clip(i.Given), i.Opposite())
	}
	return i.Given
}

// estimate guesses the length of a contradiction's proof.
func (i *inference) estimate() (length int) {
	for _, f := range i.shown() {
		length += 2 * len(i.known.argument(f))
	}
	if i.Conditional {
		length++
	}
	// "It was seen, and is then missing" reads better than the converse.
	if !i.Impossible && i.Relation == demand.Before {
		length++
	}
	return length
}
