package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Warnings claim nothing, options say what is claimed, and another ordering may be as good.
var notDerived = regexp.MustCompile(`^/(warnings|options)|/witness|^/staleness/time$`)

func TestEachAlteredFieldIsRejected(t *testing.T) {
	for flags, history := range map[string]string{
		"--levels all --measure-staleness": causalGap,
		"--levels linearizable,sequential": sequence("0 :write 1", "1 :write 1", "0 :cas [1 2]", "2 :read 1", "1 :write 1"),
		"--levels sequential":              sequence("0 :acquire nil", "1 :acquire nil", "2 :acquire nil", "0 :release nil"),
		"--levels linearizable":            sequence("0 :add 1", "1 :read #{1}", "2 :read #{}"),
	} {
		path := save(t, "history.edn", history)
		var document any
		require.NoError(t, json.Unmarshal([]byte(run(history, append(strings.Fields(flags), "--witness", "--format", "json")...).stdout), &document))
		verify := func() outcome {
			text, err := json.Marshal(document)
			require.NoError(t, err)
			return run(string(text), "verify", path, "-")
		}
		require.Equal(t, exitHolds, verify().status, flags)
		altered := 0
		eachAlteration("", document, nil, func(field string) {
			if !notDerived.MatchString(field) {
				o := verify()
				assert.Contains(t, []int{exitViolated, exitRefused}, o.status, "%s: %s\n%s%s", flags, field, o.stdout, o.stderr)
				altered++
			}
		})
		assert.Greater(t, altered, 40, flags)
	}
}

// eachAlteration changes each value of a JSON document in turn, and shortens each
// array. It calls visit with the value's path, and then undoes the change.
func eachAlteration(path string, value any, set func(any), visit func(path string)) {
	var other any
	switch v := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			eachAlteration(path+"/"+key, v[key], func(x any) { v[key] = x }, visit)
		}
		return
	case []any:
		for i := range v {
			eachAlteration(fmt.Sprint(path, "/", i), v[i], func(x any) { v[i] = x }, visit)
		}
		if other = []any{0}; len(v) > 0 {
			other = v[1:]
		}
	case bool:
		other = !v
	case float64:
		other = v + 2
	case string:
		other = v + "x"
	default:
		other = 2
	}
	set(other)
	visit(path)
	set(value)
}

func TestVerifySaysWhatItReplayedAndWhatItSearchedFor(t *testing.T) {
	for folder, method := range map[string]string{"version1": "search", "version1-with-models": "replay"} {
		o := run("", "verify", "testdata/version1/lww.edn", "testdata/"+folder+"/lww.verdict.edn", "--format", "json")
		assert.Equal(t, method, o.at(t, "levels", "linearizable", "by"), folder)
		assert.Equal(t, "replay", o.at(t, "levels", "weak", "by"), folder)
	}
}
