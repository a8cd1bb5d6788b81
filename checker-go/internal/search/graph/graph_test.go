package graph_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
)

// paths returns whether each node reaches each other, by Warshall's algorithm.
func paths(g *graph.Graph) [][]bool {
	reaches := make([][]bool, g.Nodes)
	for node := range reaches {
		reaches[node] = make([]bool, g.Nodes)
	}
	for _, e := range g.Edges {
		reaches[e.From][e.To] = true
	}
	for via := range reaches {
		for from := range reaches {
			for to := range reaches {
				reaches[from][to] = reaches[from][to] || reaches[from][via] && reaches[via][to]
			}
		}
	}
	return reaches
}

func randomGraph(dice *rand.Rand) *graph.Graph {
	g := &graph.Graph{Nodes: 8}
	for range dice.IntN(14) {
		g.Add(dice.Int32N(8), dice.Int32N(8))
	}
	return g
}

func TestSortGivesAnOrderOrACycle(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		g := randomGraph(dice)
		order, cycle := graph.Sort(g.Predecessors(), g.Nodes)
		for i, to := range cycle {
			require.Contains(t, g.Edges, problem.Edge{From: cycle[(i+1)%len(cycle)], To: to})
		}
		if cycle != nil {
			continue
		}
		require.Len(t, order, g.Nodes)
		for _, e := range g.Edges {
			require.Less(t, graph.Places(order, g.Nodes)[e.From], graph.Places(order, g.Nodes)[e.To])
		}
	}
}

func TestComponentsAreTheCyclesInOrder(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		g := randomGraph(dice)
		component, count := graph.Components(g.Predecessors())
		reaches := paths(g)
		for a := range g.Nodes {
			require.Less(t, component[a], count)
			for b := range g.Nodes {
				require.Equal(t, a == b || reaches[a][b] && reaches[b][a], component[a] == component[b])
				require.False(t, reaches[a][b] && component[a] > component[b])
			}
		}
	}
}

func TestRequiredHasThePathsOfOneEdgeForEachPair(t *testing.T) {
	for seed := range 200 {
		d := random.Seeded(seed)
		trial, rules := random.Tiny("register", 2, 12)(d), d.Pair().Rules()
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		pairs := &graph.Graph{Nodes: len(p.Ops)}
		for _, rule := range rules {
			pairs.Edges = append(pairs.Edges, p.ExtraPairs(rule)...)
			for a, from := range p.Ops {
				for b, to := range p.Ops {
					if binds(rule, &from, &to) {
						pairs.Add(graph.Node(a), graph.Node(b))
					}
				}
			}
		}
		got := paths(graph.Required(p, rules))
		for a, want := range paths(pairs) {
			require.Equal(t, want, got[a][:len(p.Ops)], "seed %d", seed)
		}
	}
}

func binds(rule level.Rule, a, b *problem.Op) bool {
	inScope := (rule.Scope&level.SameProcess == 0 || a.Process == b.Process) && (rule.Scope&level.SameKey == 0 || a.Key == b.Key)
	return inScope && a.Plays(rule.From) && b.Plays(rule.To) && a.End < b.Start && (!rule.WhenDue || a.Due < b.Start)
}
