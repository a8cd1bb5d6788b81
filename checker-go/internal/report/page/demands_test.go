package page_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/testkit/terse"
)

func TestASetsViolationShowsWhatDiffersAndItsTotals(t *testing.T) {
	const rest = "100000 200000 300000 400000"
	h := terse.InTurn(t, "set", "0 add 7; 0 add 100000; 0 add 200000; 0 add 300000; 0 add 400000; 1 read [7 "+rest+"]; 1 read ["+rest+"]")
	b := show(t, h, check(t, h, "npo/mr"))
	assert.ElementsMatch(t, []string{"#0 add 7", "#10 read [7 …]", "#12 read […] without 7"}, b.labels("#evidence .op"))
	assert.Contains(t, b.text("#totals .alarming"), "missing from the latest read: 7")
}

func TestACountersAddsAreDrawnAsOneSpan(t *testing.T) {
	h := terse.InTurn(t, "counter", strings.Repeat("0 add 2; ", 9)+"1 read 17")
	b := show(t, h, check(t, h, "linearizable"))
	assert.Equal(t, []string{"9 adds 18 in all"}, b.labels("#evidence .op.group"))
}
