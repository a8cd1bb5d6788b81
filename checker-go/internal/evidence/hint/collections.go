package hint

import (
	"fmt"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

var weak = level.MustParse("weak")

// collections finds a register whose reads return collections of what was written.
func (v *Violation) collections() (hints []string) {
	if !v.NoLevelHolds || v.Type != model.Register {
		return nil
	}
	at := slices.IndexFunc(v.readers, func(reader *history.Op) bool {
		_, isCollection := v.History.Values.Elements(reader.Read)
		return isCollection && v.written(reader.Key)[reader.Read] == nil
	})
	if at < 0 {
		return nil
	}
	opening := fmt.Sprintf("Operation #%d returned the collection %s, which nothing wrote. ", v.readers[at].Index, v.excerpt(v.readers[at].Read))
	offer := func(condition, flags string) {
		hints, opening = append(hints, opening+condition+", check with: "+flags), ""
	}
	if siblings := v.Semantics; siblings.Resolve != verdict.Siblings {
		if siblings.Resolve = verdict.Siblings; v.holds(v.History, siblings, nil, weak) {
			offer("If the store returns concurrent writes together", "--resolve siblings")
		}
	}
	for _, as := range []struct {
		*model.Type
		verb      history.Kind
		condition string
	}{
		{model.Set, history.Add, "If writes add to a set"},
		{model.List, history.Append, "If writes append to a list"},
	} {
		fits := true
		renamed := v.edited(func(op *history.Op) {
			if op.Kind == history.Write {
				op.Kind = as.verb
			}
			fits = fits && slices.Contains(as.Kinds, op.Kind)
		})
		if fits && v.holds(renamed, v.Semantics, as.Type, weak) {
			offer(as.condition, fmt.Sprintf("--model %s --rename %s", as.Name, syntax.ShellWord(v.renameWrites(as.verb))))
		}
	}
	return hints
}

// renameWrites returns the user's renamings, changed so that what was a write is the verb.
func (v *Violation) renameWrites(verb history.Kind) string {
	var pairs []string
	writes := []string{"write", "put"}
	unnamed := slices.Clone(writes)
	for pair := range strings.SplitSeq(v.History.Rename, ",") {
		from, to, isPair := strings.Cut(pair, "=")
		if !isPair {
			continue
		}
		if slices.Contains(writes, to) {
			to = verb.String()
		}
		pairs, unnamed = append(pairs, from+"="+to), slices.DeleteFunc(unnamed, func(name string) bool { return name == from })
	}
	for _, from := range unnamed {
		pairs = append(pairs, from+"="+verb.String())
	}
	return strings.Join(pairs, ",")
}
