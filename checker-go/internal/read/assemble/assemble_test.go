package assemble

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/read/event"
)

func TestTheNemesisIsBounded(t *testing.T) {
	a := New(nil, nil, Options{})
	a.summary.Faults = make([]event.Nemesis, maxFaults-1)
	fault := event.Event{Type: event.Fault, Line: 9}
	require.Nil(t, a.Add(&fault, make([]event.Nemesis, 1)))
	assert.ErrorContains(t, a.Add(&fault, make([]event.Nemesis, 1)), "the history has more than the limit of 1048576")
}
