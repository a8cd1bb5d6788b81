package history

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"
)

func parse(t *testing.T, values *Values, text string) Value {
	t.Helper()
	v, err := values.Parse(text)
	require.NoError(t, err)
	return v
}

func TestGoValuesEqualTheirEDN(t *testing.T) {
	var values Values
	for text, v := range map[string]any{
		"nil": nil, "-7": -7, "7": uint8(7), "9223372036854775807": math.MaxInt64, "2.5": 2.5, "true": true,
		`"a\n"`: "a\n", ":k": edn.Keyword("k"), "(1 2)": []int{1, 2}, `{"a" 1}`: map[string]int{"a": 1},
	} {
		got, err := values.Of(v)
		require.NoError(t, err)
		assert.Equal(t, parse(t, &values, text), got, text)
	}
	assert.Equal(t, Int(-7), parse(t, &values, "-7N"))
	assert.Panics(t, func() { Int(math.MaxInt64) })
	_, err := values.Of(make(chan int))
	require.ErrorContains(t, err, "chan int")
	_, err = values.Parse("1 2")
	require.ErrorContains(t, err, "more than one value")
}

func TestBytesThatAreNotUTF8StayDistinct(t *testing.T) {
	var values Values
	seen := make(map[Value]bool)
	for _, text := range []string{"\xe9", "\xe8", "é", "\ufffd"} {
		v, err := values.Of(text)
		require.NoError(t, err)
		assert.Equal(t, v, parse(t, &values, values.EDN(v)))
		seen[v] = true
	}
	assert.Len(t, seen, 4)
}

func TestJSONOfAValue(t *testing.T) {
	text, err := JSON("{:a (1 nil)}")
	require.NoError(t, err)
	assert.JSONEq(t, `{"a": [1, null]}`, string(text))
	_, err = JSON("[1")
	assert.ErrorContains(t, err, "cannot read `[1` as EDN")
}

func TestMembersAndOrder(t *testing.T) {
	var values Values
	members, ok := values.Members(parse(t, &values, "#{[1 2] 3 nil}"))
	assert.True(t, ok)
	assert.ElementsMatch(t, []Value{Nil, Int(3), parse(t, &values, "(1 2)")}, members)
	_, ok = values.Members(parse(t, &values, "[1]"))
	assert.False(t, ok)

	ascending := []Value{Nil, Int(-3), parse(t, &values, "1/2"), Int(2), Int(10)}
	for i := range ascending[1:] {
		order, ok := values.Compare(ascending[i], ascending[i+1])
		assert.True(t, ok)
		assert.Negative(t, order)
	}
	_, ok = values.Compare(Int(1), parse(t, &values, ":a"))
	assert.False(t, ok)
}
