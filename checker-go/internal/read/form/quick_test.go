package form

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

func TestTheFastestPathTakesJepsensLines(t *testing.T) {
	const lines = "{:index 7, :time 123456789012345, :type :fail, :process 10, :f :cas, :value [0 [nil 123]], :tstag [nil 339767400]}\n" +
		"{:index 8, :time 12345678, :type :invoke, :process 0, :f :read, :value nil}\n"
	p := Parser{Format: new(Format), room: 9}
	require.Equal(t, len(lines), p.jepsenLines([]byte(lines+strings.Repeat(" ", len(window{}))), 0))
	assert.Equal(t, []event.Event{{
		Index: 7, Time: 123456789012345, Type: event.Fail, Process: intern.Int(10), Verb: event.CAS,
		Value: event.Nest{Parts: [4]intern.Value{intern.Int(0), intern.Nil, intern.Int(123)}, Pairs: 2},
		Tag:   event.Nest{Parts: [4]intern.Value{intern.Nil, intern.Int(339767400)}, Pairs: 1},
	}, {Index: 8, Time: 12345678, Type: event.Invoke, Process: intern.Int(0), Line: 1}}, p.Events)
}

func TestTheFastPathTakesOrdinaryEvents(t *testing.T) {
	for _, text := range []string{
		"{:index 3, :time 10, :type :ok, :process 0, :f :cas, :value [:x [1 2]], :tstag [nil 7], :node \"n1\"}",
		"#jepsen.history.Op{:type :fail\n :process 0\n :f :cas\n :value [1 2]\n :observed nil}",
		`{"process": 0, "type": "invoke", "f": "read", "value": ["x", null]}`,
		`{:process 0, :type :ok, :f :get, :key "7", :value "x 0 0 yx 0 3 y"}`,
		"{:process 0, :type :ok, :f :read, :value [7 #{3 1 2}]}",
		"[3 :ok :read [1 2 3 4]]",
		"[3  :ok :write 1234567890123]",
	} {
		p := Parser{Format: new(Format)}
		p.Reset()
		assert.Len(t, text, p.quickEvent([]byte(text), 0))
	}
	assert.True(t, (&Parser{Format: new(Format)}).quickRow([]byte("12\t:ok\t:cas\t[0 [1 2]]"), event.Absent))
}
