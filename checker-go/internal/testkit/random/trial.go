package random

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
	"sop.example/sop/checker-go/verdict"
)

// A Trial is a history with the options that give it its meaning.
type Trial struct {
	History   *history.History
	Semantics verdict.Semantics
}

// Types names the types that Tiny takes.
func Types() []string { return append([]string{"register"}, plain.Types()...) }

// Tiny generates trials of a data type, of between least and most operations.
// The reference is quick on up to about eight.
func Tiny(dataType string, least, most int) func(Dice) Trial {
	return func(d Dice) Trial {
		keys := Pick(d, 1, 1, 2, 2, 3)
		builder, semantics := history.NewBuilder(keys > 1), d.Semantics()
		var spans []*Span
		if dataType == "register" {
			spans = d.Registers(semantics, builder.Values(), d.Between(least, most), keys)
		} else {
			spans, semantics = d.objects(dataType, semantics, builder.Values(), d.Between(least, most), min(keys, 2))
		}
		h := Record(builder, spans)
		d.Disturb(h)
		return Trial{h, semantics}
	}
}

// String returns a shell command that checks the trial.
func (t Trial) String() string {
	var text bytes.Buffer
	must(0, t.History.WriteEDN(&text))
	return t.Command() + " <<'END'\n" + text.String() + "END"
}

// Command returns a shell command that checks a history with the trial's options.
func (t Trial) Command() string { return "sop " + strings.Join(t.flags(), " ") }

func (t Trial) flags() []string {
	s := t.Semantics
	flags := []string{"--levels all", "--resolve " + s.Resolve.String()}
	for flag, given := range map[string]bool{
		"--keys tuple": t.History.Keyed, "--initial '" + s.Initial + "'": s.Initial != "", "--model " + s.Model: s.Model != "",
		"--nil-reads ignore": s.IgnoreNilReads, "--tags ignore": s.IgnoreTags,
	} {
		if given {
			flags = append(flags, flag)
		}
	}
	flags = slices.Concat(flags, optional("--settle", s.Settle), optional("--staleness-time", s.StalenessTime),
		optional("--staleness-versions", s.StalenessVersions), optional("--staleness-writes", s.StalenessWrites))
	return slices.Sorted(slices.Values(flags))
}

func optional[T any](flag string, value *T) []string {
	if value == nil {
		return nil
	}
	return []string{fmt.Sprint(flag, " ", *value)}
}
