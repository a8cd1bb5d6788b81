package form

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/read/event"
)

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
