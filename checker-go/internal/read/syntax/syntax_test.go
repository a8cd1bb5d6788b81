package syntax

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func canonical(t *testing.T, text string) []byte {
	t.Helper()
	got, err := Canonical([]byte(text))
	require.NoError(t, err, text)
	return got
}

// equalValues has the spellings of one value in each row, the canonical first.
// Clojure calls no two rows equal.
var equalValues = [][]string{
	{"nil", " nil ; none", "#_1 nil"},
	{"7", "+7", "7N", "0x7", "07", "2r111", "14/2"},
	{"0", "-0"},
	{"7.0", "7.", "0.7e1", "70E-1"},
	{"0.0", "-0.0"},
	{"7M", "7.00M"},
	{"1/2", "2/4"},
	{"0.5"},
	{"1e+21", "1000000000000000000000.0"},
	{"-9223372036854775808"},
	{"9223372036854775808N", "9223372036854775808"},
	{"##Inf", "1e999"},
	{`"7"`, `"\u0037"`, `"\67"`},
	{`"a\n\"\\"`, "\"a\n\\\"\\\\\""},
	{`"é😀"`, `"\u00e9\ud83d\ude00"`, "\"\xe9😀\""},
	{`"\u001b[0m\u202e"`, "\"\x1b[0m\u202e\""},
	{`\a`, `\u0061`, `\o141`},
	{`\u000a`, `\newline`},
	{":a"},
	{"a"},
	{"[1 2]", "(1 2)", "[1,2]", "^:meta [1 #_3 2]"},
	{"[2 1]"},
	{"#{2 10}", "#{10 2}", "#{10 2 2N}"},
	{"{:a 1, :b [2]}", "{:b (2) :a 1}"},
	{"{:b 2, :x/a 1}", "#:x{:a 1, :_/b 2}"},
	{`#inst "2024-02-29T00:00:00Z"`, `#inst "2024-02-29T01:00:00.000+01:00"`},
	{`#uuid "0000000a-0000-0000-0000-000000000000"`, `#uuid "0000000A-0000-0000-0000-000000000000"`},
	{"#my.Record {:a 1}", "#my.Record{:a 1}"},
	{`#sop/printed "#\"a+\""`, `#"a+"`},
	{`#sop/printed ":a\u001b"`, ":a\x1b"},
}

func TestCanonicalTextIsEqualExactlyWhenValuesAre(t *testing.T) {
	seen := make(map[string]bool)
	for _, spellings := range equalValues {
		for _, spelling := range spellings {
			assert.Equal(t, spellings[0], string(canonical(t, spelling)))
		}
		seen[spellings[0]] = true
	}
	assert.Len(t, seen, len(equalValues))
}

func TestWhatIsNoValue(t *testing.T) {
	for text, cause := range map[string]string{
		"": "no value", "1 2": "more than one", "[1": "ends in the middle", `"a`: "ends in the middle", "[1)": "found )",
		"{:a}": "found }", "1x": "not a number", "09": "not a number", "1/0": "not a number", `"\q"`: "unknown escape",
		`\bell`: "not a character", "#1 2": "not a tag", "'a": "cannot begin",
	} {
		_, err := Canonical([]byte(text))
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestLimitsNameThemselves(t *testing.T) {
	_, err := Canonical([]byte(strings.Repeat("[", MaxDepth+1)))
	require.ErrorIs(t, err, ErrDeep)
	require.ErrorContains(t, err, fmt.Sprint(MaxDepth))
	// Each of these characters takes six bytes to print.
	_, err = Canonical([]byte(`"` + strings.Repeat("\x01", MaxLength/6+1) + `"`))
	require.ErrorIs(t, err, ErrLong)
	require.ErrorContains(t, err, fmt.Sprint(MaxLength>>20, " MiB"))
}

var printedByClojure = []string{
	`#object[java.lang.Object 0x1f "java.lang.Object@1f ]"]`, `#object[[B 0x1f "[B@1f"]`, "#error {\n :cause \"}\"\n :via []}",
	"#<Atom@1f: #<Inner a->b>>", `#"[\"}]\\"`, `[\] \" \; \\ \space]`, "#:a.b{:c 1/2}", "##-Inf", "#'a/b", "'(a @b `c ~d)",
	"^{:a 1} [x]", "#(inc %)", "#_#_1 2 3", "[1 ; ]\n 2]", "a$b_BANG_", "<init>",
}

func TestSkipPassesExactlyOneForm(t *testing.T) {
	for _, form := range printedByClojure {
		s := Scanner{Text: []byte(form + " :next")}
		require.NoError(t, s.Skip(), form)
		assert.Equal(t, " :next", string(s.Text[s.Pos:]), form)
		for length := range len(form) {
			s := Scanner{Text: []byte(form[:length]), Partial: true}
			assert.ErrorIs(t, s.Skip(), ErrCut, form[:length])
		}
	}
}

func TestCompareFollowsClojure(t *testing.T) {
	for _, ascending := range [][]string{
		{"nil", "##-Inf", "-1", "1/3", "0.5", "1M", "2", "10", "99999999999999999999"},
		{"false", "true"},
		{`""`, `"\n"`, `"a"`, `"ab"`, `"😀"`, `"\uffff"`},
		{":b", ":z", ":a/a", ":a/b"},
		{`\newline`, `\a`},
		{"[]", "[9]", "[1 2]", "[1 10]"},
	} {
		for i, a := range ascending {
			for j, b := range ascending {
				order, ok := Compare(canonical(t, a), canonical(t, b))
				assert.True(t, ok && (order < 0) == (i < j) && (order == 0) == (i == j), "%s and %s", a, b)
			}
		}
	}
	for _, pair := range [][2]string{{"1", `"1"`}, {"#{1}", "#{2}"}, {"[1]", "[:a]"}, {"1", "##NaN"}} {
		_, ok := Compare(canonical(t, pair[0]), canonical(t, pair[1]))
		assert.False(t, ok, pair)
	}
}

func TestJSONBothWays(t *testing.T) {
	assert.JSONEq(t, `{"a": [null, true, 7, 1.5, "1/2", "##Inf", "s", "\n"], "[1]": [2], "k": "\u001b"}`,
		string(AppendJSON(nil, canonical(t, `{:a (nil true 7N 1.5M 1/2 ##Inf s \newline), [1] #{2}, "k" "\u001b"}`))))

	s := Scanner{Text: []byte(`{"b":[null,true,-1.50,"\/\ud83d\ude00"],"a":{}}`), JSON: true}
	got, err := s.AppendCanonical(nil)
	require.NoError(t, err)
	assert.Equal(t, `{"a" {}, "b" [nil true -1.5 "/😀"]}`, string(got))
}

// FuzzCanonical holds that canonical text is printable, is its own canonical
// text, ends where Skip says, and can be compared and written as JSON.
func FuzzCanonical(f *testing.F) {
	for _, spellings := range append(equalValues, printedByClojure) {
		for _, spelling := range spellings {
			f.Add([]byte(spelling))
		}
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		parser, skipper := Scanner{Text: text}, Scanner{Text: text}
		skipErr := skipper.Skip()
		got, err := parser.AppendCanonical(nil)
		if err != nil {
			return
		}
		require.NoError(t, skipErr)
		require.Equal(t, parser.Pos, skipper.Pos)
		require.True(t, isPrintable(got), "%q", got)
		require.Equal(t, string(got), string(canonical(t, string(got))))
		require.True(t, json.Valid(AppendJSON(nil, got)), "%s", AppendJSON(nil, got))
		for _, other := range []string{"1", `"a"`, ":a", `\a`, "[1]"} {
			there, ok := Compare(got, []byte(other))
			back, okBack := Compare([]byte(other), got)
			require.True(t, ok == okBack && (!ok || (there < 0) == (back > 0)), "%s and %s", got, other)
		}
	})
}
