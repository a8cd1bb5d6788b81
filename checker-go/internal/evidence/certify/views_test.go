package certify_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// Some alterations leave a witness valid, so each is also judged straight from the definition.
func TestAlteredWitnessesOfPartialOrdersAreJudgedAsDefined(t *testing.T) {
	t.Parallel()
	judged, seeds := map[bool]int{}, 150
	if testing.Short() {
		seeds = 30
	}
	for _, dataType := range []string{"set", "counter", "list", "string", "queue", "unordered-queue"} {
		for seed := range seeds {
			d := random.Seeded(seed)
			trial := random.Tiny(dataType, 4, 10)(d)
			p, err := problem.Compile(trial.History, trial.Semantics)
			require.NoError(t, err)
			oracle, l := reference.New(trial.History, trial.Semantics), d.Pair()
			l.Convergence = random.Pick(d, level.Convergent, level.NonConvergent)
			found := search.Decide(p, l, limit.Effort{Context: t.Context(), Memory: limit.Memory(0)}).Ordering
			for try := 0; found != nil && len(p.Ops) > 0 && try < 40; try++ {
				// A witness for one level is an alteration of one for another.
				witness, asked := altered(d, p, found), random.Pick(d, l, l, l, level.Level{Convergence: l.Convergence, Relationship: d.Pair().Relationship})
				expected, err := isValid(p, oracle, asked, witness), certify.Check(t.Context(), p, asked, witness)
				require.Equal(t, expected, err == nil, "%v\n%s: %+v\n%v", err, asked.Constraints(), witness, trial)
				judged[expected]++
			}
		}
	}
	assert.Greater(t, min(judged[true], judged[false]), 10*seeds)
}

func altered(d random.Dice, p *problem.Problem, from *problem.Ordering) *problem.Ordering {
	w := &problem.Ordering{
		Edges: slices.Clone(from.Edges), Arbitration: slices.Clone(from.Arbitration),
		Replays: map[problem.ID][]problem.ID{}, Took: map[problem.ID]history.Value{},
	}
	maps.Copy(w.Replays, from.Replays)
	maps.Copy(w.Took, from.Took)
	anyOp := func() problem.ID { return d.Int32N(int32(len(p.Ops))) }
	for range d.Between(0, 2) {
		switch i, j := d.IntN(len(w.Arbitration)+1)-1, d.IntN(len(w.Edges)+1)-1; d.IntN(9) {
		case 0, 1:
			w.Edges = append(w.Edges, problem.Edge{From: anyOp(), To: anyOp()})
		case 2:
			w.Edges = slices.Delete(w.Edges, max(j, 0), j+1)
		case 3, 4:
			slices.Reverse(w.Arbitration[max(i-1, 0) : i+1])
		case 5:
			w.Arbitration = random.Pick(d, slices.Delete(slices.Clone(w.Arbitration), max(i, 0), i+1), append(w.Arbitration, anyOp()))
		case 6, 7:
			reader, last := anyOp(), []problem.ID{anyOp(), anyOp()}[:d.Between(1, 2)]
			if j >= 0 {
				reader, last[0] = w.Edges[j].To, w.Edges[j].From
			}
			w.Replays[reader] = last
		default:
			for _, id := range slices.Sorted(maps.Keys(w.Took)) {
				w.Took[id] = p.Data(anyOp()).Element
			}
		}
	}
	return w
}

// A judge has a witness's ordering as a bit for each pair.
type judge struct {
	*problem.Problem
	witness  *problem.Ordering
	included []bool
	pasts    []uint64
}

func (j *judge) before(a, b problem.ID) bool { return j.pasts[b]>>a&1 == 1 }

func isValid(p *problem.Problem, oracle *reference.Model, l level.Level, w *problem.Ordering) bool {
	j := &judge{p, w, make([]bool, len(p.Ops)), make([]uint64, len(p.Ops))}
	for id := range problem.ID(len(p.Ops)) {
		j.included[id] = !p.Ops[id].Optional() || slices.Contains(w.Arbitration, id) ||
			slices.ContainsFunc(w.Edges, func(e problem.Edge) bool { return e.From == id || e.To == id })
	}
	j.close(func(a, b problem.ID) bool {
		return slices.Contains(w.Edges, problem.Edge{From: a, To: b}) || j.included[b] && oracle.Requires(l, p.Origin(&p.Ops[a]), p.Origin(&p.Ops[b]))
	})
	var updates []problem.ID
	for b := range problem.ID(len(p.Ops)) {
		for a := range problem.ID(len(p.Ops)) {
			if j.before(a, b) && (a == b || l.Relationship.Has(level.RealTimePrime) && p.EndsBefore(b, a)) {
				return false
			}
		}
		reads := j.included[b] && p.Ops[b].Reads()
		if w.Replays[b] != nil && (!reads || l.Convergence == level.Convergent) || j.included[b] && p.Data(b).Open && w.Took[b] == history.Nil {
			return false
		}
		if j.included[b] && p.Ops[b].Updates() {
			updates = append(updates, b)
		}
	}
	if !j.isOrderOf(w.Arbitration, updates) {
		return false
	}
	for id := range problem.ID(len(p.Ops)) {
		if j.included[id] && p.Ops[id].Reads() && !j.fits(id, updates) {
			return false
		}
	}
	return true
}

func (j *judge) close(edge func(a, b problem.ID) bool) {
	for b := range problem.ID(len(j.Ops)) {
		for a := range problem.ID(len(j.Ops)) {
			if edge(a, b) {
				j.pasts[b] |= 1 << a
			}
		}
	}
	for via := range problem.ID(len(j.Ops)) {
		for b := range problem.ID(len(j.Ops)) {
			if j.before(via, b) {
				j.pasts[b] |= j.pasts[via]
			}
		}
	}
}

func (j *judge) isOrderOf(order, updates []problem.ID) bool {
	for i, id := range order {
		if slices.ContainsFunc(order[i:], func(later problem.ID) bool { return j.before(later, id) }) {
			return false
		}
	}
	return slices.Equal(slices.Sorted(slices.Values(order)), updates)
}

func (j *judge) fits(reader problem.ID, updates []problem.ID) bool {
	last := j.witness.Replays[reader]
	unseen := func(id problem.ID) bool { return !j.before(id, reader) || j.Ops[id].Key != j.Ops[reader].Key }
	order := slices.DeleteFunc(slices.Clone(j.witness.Arbitration), func(id problem.ID) bool { return unseen(id) || slices.Contains(last, id) })
	if order = append(order, last...); !j.isOrderOf(order, slices.DeleteFunc(slices.Clone(updates), unseen)) {
		return false
	}
	data := func(id problem.ID) *model.Op {
		if j.Data(id).Open {
			return j.Data(id).Taking(j.witness.Took[id])
		}
		return j.Data(id)
	}
	state := j.NewState()
	for _, id := range order {
		state.Apply(data(id))
	}
	return state.Fits(data(reader))
}
