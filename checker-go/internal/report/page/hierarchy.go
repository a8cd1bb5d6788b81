package page

import (
	"slices"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A node is a level in the picture of the hierarchy, with its evidence.
type node struct {
	Name        string `json:"name"`
	Constraints string `json:"constraints"`
	Meaning     string `json:"meaning"`
	Answer      string `json:"answer"`
	Reason      string `json:"reason"`
	Advice      string `json:"advice"`
	// Evidence names the level whose violation or ordering serves for this one.
	Evidence  string     `json:"evidence"`
	Violation *violation `json:"violation"`
	Ordering  *ordering  `json:"ordering"`
	// Weaker lists the nodes that this one directly implies.
	Weaker []int `json:"weaker"`
	Column int   `json:"column"`
	Row    int   `json:"row"`
}

// meaning says what a named level promises, for someone who has not met it.
func meaning(name string) string {
	return map[string]string{
		"linearizable":       "There is one order of all operations, and it agrees with real time.",
		"regular-sequential": "There is one order of all operations. It keeps each process's order, and puts an update after all that ended before it began.",
		"sequential":         "There is one order of all operations, and it keeps each process's own order.",
		"bounded-staleness":  "Causes come before their effects, and no reader misses an update that is past the staleness bound.",
		"real-time-causal":   "Causes come before their effects, all readers settle conflicts alike, and nothing is ordered against real time.",
		"causal+":            "Causes come before their effects, and all readers settle concurrent updates alike.",
		"causal":             "Causes come before their effects: whoever sees an update sees all that its writer had seen.",
		"pram":               "A process sees its own updates, never goes back, and sees each other process's updates in order.",
		"consistent-prefix":  "A process never goes back, and sees each process's updates in order.",
		"per-key-sequential": "Each key has one order of its operations, which keeps each process's order on that key.",
		"eventual":           "Every result comes of updates that were made, and the final reads agree and miss no acknowledged update.",
		"weak":               "Every result comes of updates that were made.",
	}[name]
}

func newNodes(v *verdict.Verdict, chosen selection) []node {
	nodes := make([]node, len(v.Levels))
	levels := make([]level.Level, len(v.Levels))
	for i, l := range v.Levels {
		// A name that does not parse is drawn as the weakest level.
		parsed, err := level.Parse(l.Name)
		if err != nil {
			parsed = level.Level{Name: l.Name, Convergence: level.NonConvergent}
		}
		levels[i] = parsed
		nodes[i] = node{
			Name: l.Name, Constraints: parsed.Constraints(), Meaning: meaning(l.Name),
			Answer: l.Valid.String(), Reason: string(l.Reason), Advice: l.Advice,
			Evidence:  report.Evidence(v, l.Name).Name,
			Violation: newViolation(l.Counterexample, chosen), Ordering: newOrdering(l, chosen),
		}
	}
	for i := range nodes {
		nodes[i].Weaker = directlyWeaker(levels, i)
	}
	arrange(nodes)
	return nodes
}

func directlyWeaker(levels []level.Level, of int) []int {
	// Of two levels that imply each other, the one asked for first stands above.
	above := func(a, b int) bool {
		return a != b && levels[a].Implies(levels[b]) && (a < b || !levels[b].Implies(levels[a]))
	}
	weaker := []int{}
	for candidate := range levels {
		direct := above(of, candidate)
		for between := range levels {
			direct = direct && (!above(of, between) || !above(between, candidate))
		}
		if direct {
			weaker = append(weaker, candidate)
		}
	}
	return weaker
}

// arrange puts each node to the right of all that imply it. The longest chain
// of implications takes the main row. The next goes below it, and the rest above.
func arrange(nodes []node) {
	for range nodes {
		for _, n := range nodes {
			for _, weaker := range n.Weaker {
				nodes[weaker].Column = max(nodes[weaker].Column, n.Column+1)
			}
		}
	}
	placed := make([]bool, len(nodes))
	taken := map[[2]int]bool{}
	top := 0
	for slices.Contains(placed, false) {
		chain := longestChain(nodes, placed)
		first, last := reach(nodes, chain)
		row := freeRow(taken, first, last)
		for _, i := range chain {
			nodes[i].Row, placed[i] = row, true
		}
		top = min(top, row)
	}
	for i := range nodes {
		nodes[i].Row -= top
	}
}

// reach returns the columns that a chain covers, with the arrows that lead into
// and out of it.
func reach(nodes []node, chain []int) (first, last int) {
	head, tail := chain[0], nodes[chain[len(chain)-1]]
	first, last = nodes[head].Column, tail.Column
	for _, n := range nodes {
		if slices.Contains(n.Weaker, head) {
			first = min(first, n.Column+1)
		}
	}
	for _, weaker := range tail.Weaker {
		last = max(last, nodes[weaker].Column-1)
	}
	return first, last
}

// freeRow claims the columns from first to last in the nearest row that has
// them free, with one to spare on each side for the arrows that lead in and out.
func freeRow(taken map[[2]int]bool, first, last int) int {
	for try := 0; ; try++ {
		row := try // 0, 1, -1, -2, ...
		if try > 1 {
			row = 1 - try
		}
		free := true
		for column := first; column <= last; column++ {
			free = free && !taken[[2]int{row, column}]
		}
		if free {
			for column := first - 1; column <= last+1; column++ {
				taken[[2]int{row, column}] = true
			}
			return row
		}
	}
}

func longestChain(nodes []node, placed []bool) []int {
	chains := make([][]int, len(nodes))
	var from func(int) []int
	from = func(i int) []int {
		if !placed[i] && chains[i] == nil {
			chains[i] = append([]int{i}, longest(nodes[i].Weaker, from)...)
		}
		return chains[i]
	}
	// Of equally long chains the weaker goes first: its arrows tend to be shorter.
	all := make([]int, len(nodes))
	for i := range all {
		all[i] = len(nodes) - 1 - i
	}
	return longest(all, from)
}

func longest(starts []int, chainFrom func(int) []int) []int {
	var best []int
	for _, start := range starts {
		if chain := chainFrom(start); len(chain) > len(best) {
			best = chain
		}
	}
	return best
}
