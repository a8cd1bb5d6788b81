package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABatchAnswersAsSeparateRunsDo(t *testing.T) {
	var requests, replies strings.Builder
	for _, request := range []struct{ input, args string }{
		{staleRead, "check --require sequential"},
		{staleRead, "check"},
		{"{:not a history", "check"},
		{freshRead, "check --levels sequental"},
		{freshRead, "check"},
	} {
		fmt.Fprintf(&requests, "%d %d\n%s%s", len(request.args), len(request.input), strings.ReplaceAll(request.args, " ", "\x00"), request.input)
		alone := run(request.input, strings.Fields(request.args)...)
		fmt.Fprintf(&replies, "%d %d %d\n%s%s", alone.status, len(alone.stdout), len(alone.stderr), alone.stdout, alone.stderr)
	}
	assert.Equal(t, outcome{exitHolds, replies.String(), ""}, run(requests.String(), "__batch"))
}

func TestABatchNeverChecksARequestThatBreaksOff(t *testing.T) {
	got := run(fmt.Sprintf("5 %d\ncheck%s", len(freshRead)+1, freshRead), "__batch")
	assert.Equal(t, outcome{exitRefused, "", "sop: reading a request: EOF\n"}, got)
}
