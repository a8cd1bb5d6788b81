package assemble

import (
	"cmp"

	"sop.example/sop/checker-go/internal/read/intern"
)

// Finish gives the sink the operations that never completed, and the rest of the history.
func (a *Assembler) Finish() error {
	refusal := a.frame.finish(max(a.lastLine, a.frame.openLine))
	if refusal == nil && !a.settled {
		refusal = a.settle()
	}
	if refusal == nil && a.ops == 0 {
		refusal = a.noOperations()
	}
	for i := 0; refusal == nil && i < len(a.clients); i++ {
		if a.clients[i].busy {
			refusal = a.put(&a.clients[i])
		}
	}
	if refusal == nil {
		refusal = cmp.Or(a.checkDequeues(), a.finishRows())
	}
	if refusal != nil {
		return refusal
	}
	s := &a.summary
	if len(a.keys.Values) == 0 {
		a.keys.Number(intern.Nil)
	}
	s.Keys, s.Processes, s.Keyed = a.keys.Values, a.processes.Values, a.layout.keyed()
	for _, function := range a.functions.Values {
		s.Functions = append(s.Functions, a.functionName(function))
	}
	s.NextIndex, s.Instantaneous = max(s.NextIndex, int64(a.position)), a.instantaneous()
	if !s.Timed {
		a.doubts[timeAgainstOrder].count = 0
	}
	if !a.answers.hasRegisterUpdate {
		a.doubts[pairValue].count = 0
	}
	s.Warnings = a.doubts.appendTo(s.Warnings)
	return a.sink.Finish(s)
}
