package syntax

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"
)

// randomEDN spells a value of the EDN that the library reads. Its choices are
// few, so that equal values in different spellings come up often.
func randomEDN(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	gap := func() string { return pick(" ", " ", ", ", "\n\t", " ; a ] comment\n", " #_ [:not \"}\"] ") }
	if depth == 0 || random.IntN(3) == 0 {
		return pick("nil", "true", "false", "0", "7", "+7", "-12", "9223372036854775807", "7.0", "0.7e1", "-2.5E-9", `""`, `"7"`,
			`"a\n\"]\\"`, `"\u00e9"`, `"é"`, `\a`, `\newline`, `\u0061`, ":k", ":a.b/c-d?", "sym", "a/b", "->", `#inst "2024-02-29T00:00:00Z"`)
	}
	elements := make([]string, random.IntN(4))
	keys := random.Perm(len(elements))
	brackets := pick("[]", "()", "{}", "#{}", "#my/tag []")
	for i := range elements {
		switch brackets {
		case "{}":
			elements[i] = fmt.Sprint(":k", keys[i], gap(), randomEDN(random, depth-1))
		case "#{}":
			elements[i] = fmt.Sprint(keys[i])
		default:
			elements[i] = randomEDN(random, depth-1)
		}
	}
	return brackets[:len(brackets)-1] + strings.Join(elements, gap()) + brackets[len(brackets)-1:]
}

func libraryValue(t *testing.T, text []byte) (v any) {
	t.Helper()
	require.NoError(t, edn.Unmarshal(text, &v), "%s", text)
	return v
}

func TestTheScannerAgreesWithTheEDNLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	type sample struct {
		value     any
		canonical []byte
	}
	var recent []sample
	equalPairs := 0
	for range 5000 {
		text := randomEDN(random, 3)
		this := sample{libraryValue(t, []byte(text)), canonical(t, text)}
		require.Equal(t, this.value, libraryValue(t, this.canonical), text)

		s := Scanner{Text: []byte(text + " :next")}
		form, err := s.Form()
		require.NoError(t, err)
		require.Equal(t, text, string(form))

		for _, other := range recent[max(0, len(recent)-10):] {
			equal := reflect.DeepEqual(this.value, other.value)
			require.Equal(t, equal, slices.Equal(this.canonical, other.canonical), "%s and %s", this.canonical, other.canonical)
			if equal {
				equalPairs++
			}
		}
		recent = append(recent, this)
	}
	require.Greater(t, equalPairs, 100)
}
