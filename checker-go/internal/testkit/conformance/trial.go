package conformance

import (
	"github.com/spf13/pflag"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/verdict"
)

// A Trial is a history with the options that give it its meaning.
type Trial = random.Trial

// parseFlags reads the flags of sop that change what a history means.
func parseFlags(args []string) (verdict.Semantics, history.ReadOptions, error) {
	var s verdict.Semantics
	var options history.ReadOptions
	set := pflag.NewFlagSet("case", pflag.ContinueOnError)
	set.StringVar(&s.Initial, "initial", "", "")
	set.StringVar(&options.Model, "model", "", "")
	set.StringVar(&options.Rename, "rename", "", "")
	set.StringVar(&options.Columns, "columns", "", "")
	keys, resolve := set.String("keys", "auto", ""), set.String("resolve", "lww", "")
	nilReads, tags := set.String("nil-reads", "strict", ""), set.String("tags", "use", "")
	settle, stalenessTime := set.Duration("settle", 0, ""), set.Duration("staleness-time", 0, "")
	versions, writes := set.Int("staleness-versions", 0, ""), set.Int("staleness-writes", 0, "")
	err := set.Parse(args)

	s.IgnoreNilReads, s.IgnoreTags = *nilReads == "ignore", *tags == "ignore"
	s.Resolve = map[string]verdict.Resolution{"siblings": verdict.Siblings, "max": verdict.Max}[*resolve]
	s.Settle, s.StalenessTime = ifGiven(set, "settle", settle), ifGiven(set, "staleness-time", stalenessTime)
	s.StalenessVersions, s.StalenessWrites = ifGiven(set, "staleness-versions", versions), ifGiven(set, "staleness-writes", writes)
	options.Keys = map[string]history.KeyMode{"tuple": history.KeysTuple, "single": history.KeysSingle}[*keys]
	return s, options, err
}

func ifGiven[T any](set *pflag.FlagSet, name string, value *T) *T {
	if set.Changed(name) {
		return value
	}
	return nil
}
