package read_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

func rowSamples(t testing.TB) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", "rows", "*"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	samples := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		samples[filepath.Base(path)] = string(text)
	}
	return samples
}

func TestEveryFormOfRowsHoldsTheSameHistory(t *testing.T) {
	want := []string{
		`#1 p0 write "x"=10 ok 0-2`, `#0 p1 read "x"=10 ok 1-3`, `#2 p0 cas "x"=10>11 fail 4-6`,
		`#3 p2 write "y"="café" info 5-`, `#4 p1 read "y"="café" ok 7-9`, `#5 p2 read "z"=nil ok 8-10`,
	}
	for name, text := range rowSamples(t) {
		for encoding, encoded := range map[string]string{
			"plain":   text,
			"Windows": syntax.ByteOrderMark + strings.ReplaceAll(text, "\n", "\r\n"),
			"Latin-1": strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "é", "\xe9"),
			"old Mac": strings.ReplaceAll(strings.ReplaceAll(text, "\n", "\r"), "\rslow", "\nslow"),
			"gzip":    gzipped(t, text),
		} {
			t.Run(name+"/"+encoding, func(t *testing.T) {
				h := mustDecode(t, encoded, history.KeysAuto)
				assert.Equal(t, want, terse.Summary(h))
				assert.Empty(t, h.Warnings)
			})
		}
	}
}

func TestTheUnitOfTimes(t *testing.T) {
	for _, c := range []struct {
		header, times, columns string
		want                   time.Duration
	}{
		{"start,end", "10,25", "", 15},
		{"start,end", "10,25", "unit=ms", 15 * time.Millisecond},
		{"start,end", "10,10.5", "", time.Second / 2},
		{"start,end", "-0.25,1e0", "", 1250 * time.Millisecond},
		{"start,end", "1.5e10,1.6e10", "", time.Second},
		{"start,end", "1714557600000.25,1714557600001", "", 750 * time.Microsecond},
		{"startTimeUs,end", "10,25", "", 15 * time.Microsecond},
		{"sent_ms,got_ms", "10,25", "start=sent_ms,end=got_ms", 15 * time.Millisecond},
		{"start,end", `"1,5","1234,125"`, "", 1232625 * time.Millisecond},
		{"time,end", "10,25", "", 15},
		{"start,time", "10,25", "", 15},
		{"time,latency", "100,25", "end=time", 25},
		{"call,return", "2024-05-01T23:59:59Z,2024-05-02t02:00:00.5+0200", "", 1500 * time.Millisecond},
	} {
		h, err := decodeEveryWay(t, "process,f,value,"+c.header+"\n0,write,1,"+c.times+"\n", history.ReadOptions{Columns: c.columns})
		require.NoError(t, err, c)
		assert.Equal(t, c.want, time.Duration(h.Ops[0].EndTime-h.Ops[0].StartTime), c)
	}
}

// lines writes "a | b" as two lines.
func lines(text string) string { return strings.ReplaceAll(text, " | ", "\n") + "\n" }

const header = "process,f,value,start,end"

func TestWhatRowsMean(t *testing.T) {
	for _, c := range []struct {
		name, text     string
		options        history.ReadOptions
		want, warnings []string
	}{{
		name: "returns that never came",
		text: header + " | 0,write,1,5,6 | 1,write,2,7,0 | 2,write,3,8,-1 | 3,write,4,9,Infinity | 4,read,1,10,",
		want: []string{"write 1 ok", "write 2 info", "write 3 info", "write 4 info", "read nil info"},
	}, {
		name: "cells are what they look like",
		text: header + ` | 0,write, 7 ,1,1 | 0,write,007,2,2 | 0,write,1.5,3,3 | 0,write,1.50,4,4 | 0,write,"{""a"":[null]}",5,5 | 0,write,[x,6,6 | 0,write,TRUE,7,7`,
		want: []string{"write 7 ok", `write "007" ok`, "write 1.5 ok", `write "1.50" ok`, `write {"a" [nil]} ok`, `write "[x" ok`, "write true ok"},
	}, {
		name: "a string's cells are text", options: history.ReadOptions{Model: "string"},
		text: header + " | 0,append,1,1,2 | 0,append, 2,3,4 | 0,get,1 2,5,6",
		want: []string{`append "1" ok`, `append " 2" ok`, `read "1 2" ok`},
	}, {
		name: "columns of other names", options: history.ReadOptions{Columns: "process=who,f=what,key=Account No,start=a,end=b,ignore=shard", Rename: "0=get,1=put"},
		text: "who,what,account_no,value,a,b,key,shard | ann,1,7,5,1,2,9,s1 | bob,0,7,5,3,4,8,s1",
		want: []string{"write 7=5 ok", "read 7=5 ok"},
	}, {
		name: "errors",
		text: header + ",error | 0,write,1,1,2,timeout | 1,read,,1,2,ErrNoKey | 2,write,2,1,2,OK",
		want: []string{"write 1 info", "read nil ok", "write 2 ok"}, warnings: []string{"taken as indeterminate"},
	}, {
		name: "an outcome that is true or false", options: history.ReadOptions{Columns: "outcome=ok"},
		text: header + ",ok | 0,write,1,1,2,false | 0,write,2,3,4,1",
		want: []string{"write 1 fail", "write 2 ok"},
	}, {
		name: "a result is never an update's value",
		text: header + ",result | 0,write,1,1,2,7",
		want: []string{"write 1 ok"}, warnings: []string{"not checked"},
	}, {
		name: "a column that is not known",
		text: header + ",account | 0,write,1,1,2,a | ,,,,,a note",
		want: []string{"write 1 ok"}, warnings: []string{"--columns key=account"},
	}, {
		name: "no process",
		text: "f,value,start,end | write,1,1,5 | read,1,6,7",
		want: []string{"write 1 ok", "read 1 ok"}, warnings: []string{"a process of its own"},
	}, {
		name: "a map that is a value",
		text: `{"client":0,"type":"put","input":{"a":1},"call":1,"return":2} | {"client":0,"type":"get","output":{"a":1},"call":3,"return":4}`,
		want: []string{`write {"a" 1} ok`, `read {"a" 1} ok`},
	}, {
		name: "a queue",
		text: header + ` | 0,enqueue,1,1,2 | 0,dequeue,,3,4 | 0,drain,[1],5,6`,
		want: []string{"enqueue 1 ok", "dequeue nil ok", "dequeue 1 ok", "dequeue nil ok final"},
	}, {
		name: "events under a header",
		text: "process,type,f,key,value,observed | 0,invoke,cas,1,[1 2], | 0,fail,cas,1,[1 2], | 0,invoke,read,1,, | 0,ok,read,1,3,",
		want: []string{"cas 1=1>2 fail", "read 1=3 ok"},
	}, {
		name: "events whose other fields look like a row's",
		text: "{:process 0 :type :invoke :f :write :value 1 :start 9} | {:process 0 :type :ok :f :write :value 1 :end 3 :latency 2 :client 5}",
		want: []string{"write 1 ok"},
	}} {
		t.Run(c.name, func(t *testing.T) {
			h, err := decodeEveryWay(t, lines(c.text), c.options)
			require.NoError(t, err)
			assert.Equal(t, c.want, terse.Effects(h))
			terse.RequireWarnings(t, h, c.warnings...)
		})
	}
}

func TestRowsThatAreRefused(t *testing.T) {
	const put = `{"ClientId":0,"Call":1,"Return":2,"Input":{"Op":"put","Value":1`
	for text, message := range map[string]string{
		header + " | 0,write,1,5,4":                                     "line 2: this operation returns before it is called",
		header + " | 0,write,1,3,9 | 1,read,,1,2 | 0,write,2,1,4":       "line 2: process 0 calls this operation before the one on line 4",
		"Title | " + header + " | 0,write,1,,4":                         "line 3: this row has no time of its call",
		header + " | 0,write,1,10:00,10:01":                             `start is "10:00", which is not a time`,
		header + " | 0,write,1,1,2 | 0,write,1,2024-05-01T10:00:00Z,":   "line 3: this row's times are written another way",
		header + " | 0,read,1,2":                                        "has 4 cells, and the header has 5",
		header + " | 0,cas,[1,2],3,4":                                   "has 6 cells",
		header + ` | 0,write,"1,2,3`:                                    "cut off",
		header + ` | 0,write,"1"2,2,3`:                                  "closing quote",
		header + ",outcome | 0,write,1,1,2,503":                         "outcome is 503",
		header + ",state | 0,write,1,1,2,timeout":                       "--columns ignore=state",
		header + ",ok | 0,write,1,1,2,false":                            "--columns outcome=ok",
		header + ",result | 0,write,1,1,2,timeout":                      "--columns outcome=NAME",
		header + ",result | 0,read,,1,2,ok":                             "--columns outcome=result",
		header + ",result | 0,cas,[1 2],1,2,7":                          "this cas returns 7",
		header + ",got | 0,write,1,1,2, | 0,read,,3,4,1":                "--columns result=got",
		"process,f,value,start,done | 0,write,1,1,2":                    "--columns end=done",
		"process,f,data,start,end | 0,write,1,1,2":                      "--columns value=NAME",
		"process,f,value,time,latency | 0,write,1,1,2":                  "--columns start=time or --columns end=time",
		"process,f,value,start,latency_ms | 0,write,1,1,2":              "--columns unit=ms",
		header + " | 0,enqueue,[1 2],1,2 | 0,dequeue,[1 2],3,4":         "--keys tuple or --keys single",
		header + ",key | 0,write,1,1,2,x | 0,write,1,3,4,":              "line 3: this write has no key",
		header + " | 0,write,1,1,2 | ,write,1,3,4":                      "line 3: this row has no process",
		"process,f,input,start,end | 0,read,,1,2":                       "no column has the result",
		header + ",swapped | 0,cas,[1 2],1,2,true | 0,cas,[1 2],3,4,":   "line 3: this cas does not say whether it swapped",
		header + ` | 0,write,1,"1,234",2000`:                            "not a time",
		put + `,"Version":3}}`:                                          "Input.Version is 3",
		put + `},"Output":{"Ok":false}}`:                                "--columns outcome=Output.Ok",
		`{"ClientId":0,"Call":1,"Return":2,"Input":{"Op":1,"Value":1}}`: "--rename 1=",
		"{:process 0 :type :ok :f :write :value 1} | {:process 0 :type :ok :f :write :value 1 :start 1 :end 2}": "line 2: this operation has a start or an end",
	} {
		_, err := decodeEveryWay(t, lines(text), history.ReadOptions{})
		assert.ErrorContains(t, err, message, text)
	}
}

func TestOperationsOfAProcessThatOverlapAreWrittenAsRows(t *testing.T) {
	h := mustDecode(t, lines(header+" | 0,write,1,1,5 | 1,write,2,2,5 | 0,read,2,5,6 | 1,read,1,5,7 | nemesis,kill,,3,"), history.KeysAuto)
	want := []string{"#0 p0 write 1 ok 0-5", "#1 p1 write 2 ok 1-6", "#2 p0 read 2 ok 3-7", "#3 p1 read 1 ok 4-8"}
	assert.Equal(t, want, terse.Summary(h))
	terse.RequireWarnings(t, h, "returned and called again")
	again := mustDecode(t, terse.EDN(t, h), history.KeysSingle)
	assert.Equal(t, want, terse.Summary(again))
	assert.Equal(t, []history.NemesisEvent{{Position: 2, Time: 3, F: "kill", Value: "nil"}}, again.Nemesis)
}

func TestAMappedNameMustBeThere(t *testing.T) {
	for _, text := range rowSamples(t) {
		_, err := decodeEveryWay(t, text, history.ReadOptions{Columns: "key=acount,ignore=absent,ignore=Input.Key"})
		assert.ErrorContains(t, err, `"acount", and the history has no such column`)
	}
}

func TestBadOptions(t *testing.T) {
	for options, message := range map[history.ReadOptions]string{
		{Rename: "look"}:             "takes pairs",
		{Rename: "look=peek"}:        `no model has "peek"`,
		{Rename: "a=read,a=write"}:   "both",
		{Columns: "account"}:         `"account" is none of`,
		{Columns: "key=a,value=A"}:   "twice",
		{Columns: "unit=fortnights"}: "takes ns, us, ms or s",
	} {
		_, err := history.Decode(t.Context(), strings.NewReader(""), options)
		assert.ErrorContains(t, err, message)
	}
}

func TestTheManualsExamplesAreOneHistory(t *testing.T) {
	page, err := os.ReadFile("../../../docs/histories.md")
	require.NoError(t, err)
	examples := regexp.MustCompile("(?s)```(?:csv|json)\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	require.Len(t, examples, 3)
	for _, example := range examples {
		h := mustDecode(t, example[1], history.KeysAuto)
		assert.Equal(t, []string{`#0 p0 write "x"=1 ok 0-2`, `#1 p1 read "x"=nil ok 1-3`, `#2 p0 write "x"=2 info 4-`}, terse.Summary(h))
		assert.Empty(t, h.Warnings)
	}
}
