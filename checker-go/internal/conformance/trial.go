package conformance

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// A Trial is a history with the options that give it its meaning.
type Trial struct {
	History   *history.History
	Semantics verdict.Semantics
}

// String gives a shell command that checks the trial.
func (t Trial) String() string {
	var text strings.Builder
	s := t.Semantics
	text.WriteString("sop --resolve " + s.Resolve.String())
	flag := func(given bool, name string, value func() any) {
		if given {
			fmt.Fprintf(&text, " --%s %v", name, value())
		}
	}
	flag(t.History.Keyed, "keys", func() any { return "tuple" })
	flag(s.Initial != "", "initial", func() any { return s.Initial })
	flag(s.IgnoreNilReads, "nil-reads", func() any { return "ignore" })
	flag(s.IgnoreTags, "tags", func() any { return "ignore" })
	flag(s.Settle != nil, "settle", func() any { return *s.Settle })
	flag(s.StalenessTime != nil, "staleness-time", func() any { return *s.StalenessTime })
	flag(s.StalenessVersions != nil, "staleness-versions", func() any { return *s.StalenessVersions })
	flag(s.StalenessWrites != nil, "staleness-writes", func() any { return *s.StalenessWrites })
	text.WriteString(" --levels all <<'END'\n")
	if err := t.History.WriteEDN(&text); err != nil {
		return err.Error()
	}
	return text.String() + "END"
}

// parseFlags reads the flags of sop that change what a history means.
func parseFlags(args []string) (verdict.Semantics, history.KeyMode, error) {
	var s verdict.Semantics
	set := pflag.NewFlagSet("case", pflag.ContinueOnError)
	set.StringVar(&s.Initial, "initial", "", "")
	keys, resolve := set.String("keys", "auto", ""), set.String("resolve", "lww", "")
	nilReads, tags := set.String("nil-reads", "strict", ""), set.String("tags", "use", "")
	settle, stalenessTime := set.Duration("settle", 0, ""), set.Duration("staleness-time", 0, "")
	versions, writes := set.Int("staleness-versions", 0, ""), set.Int("staleness-writes", 0, "")
	err := set.Parse(args)

	s.IgnoreNilReads, s.IgnoreTags = *nilReads == "ignore", *tags == "ignore"
	s.Resolve = map[string]verdict.Resolution{"siblings": verdict.Siblings, "max": verdict.Max}[*resolve]
	s.Settle, s.StalenessTime = ifGiven(set, "settle", settle), ifGiven(set, "staleness-time", stalenessTime)
	s.StalenessVersions, s.StalenessWrites = ifGiven(set, "staleness-versions", versions), ifGiven(set, "staleness-writes", writes)
	return s, map[string]history.KeyMode{"tuple": history.KeysTuple, "single": history.KeysSingle}[*keys], err
}

func ifGiven[T any](set *pflag.FlagSet, name string, value *T) *T {
	if set.Changed(name) {
		return value
	}
	return nil
}
