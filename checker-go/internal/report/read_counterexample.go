package report

import (
	"encoding/json"

	"sop.example/sop/checker-go/verdict"
)

// savedCounterexample keeps the values of a history as JSON text.
type savedCounterexample struct {
	Anomaly              verdict.Anomaly
	Summary, Explanation string
	Culprit              *int64
	Minimal              bool `json:"minimal?"`
	Unshrunk             bool `json:"unshrunk?"`
	Certified            bool `json:"certified?"`
	Ops                  []struct {
		Index               int64
		F, Type, Text       string
		Omitted             int
		Process, Key, Value json.RawMessage
		Missed              bool `json:"missed?"`
		Final               bool `json:"final?"`
	}
	Proof      []savedStep
	Candidates []savedCandidate
}

type savedCandidate struct {
	Source *int64
	Alike  []int64
	Text   string
	Proof  []savedStep
}

type savedStep struct {
	Because            verdict.Because
	Before, After, Via *int64
	Element, Text      string
	Group              []int64
	Cases              []savedCandidate
}

func (c *savedCounterexample) convert() *verdict.Counterexample {
	if c == nil {
		return nil
	}
	out := &verdict.Counterexample{
		Anomaly: c.Anomaly, Summary: c.Summary, Explanation: c.Explanation,
		Culprit: orInitial(c.Culprit), Minimal: c.Minimal, Unshrunk: c.Unshrunk, Certified: c.Certified,
		Proof: convertSteps(c.Proof), Candidates: convertCandidates(c.Candidates),
	}
	for _, op := range c.Ops {
		out.Ops = append(out.Ops, verdict.Op{
			Index: op.Index, Process: string(op.Process), F: op.F, Type: op.Type, Key: string(op.Key), Value: string(op.Value),
			Missed: op.Missed, Final: op.Final, Omitted: op.Omitted, Text: op.Text,
		})
	}
	return out
}

func convertCandidates(saved []savedCandidate) []verdict.Candidate {
	var candidates []verdict.Candidate
	for _, c := range saved {
		candidates = append(candidates, verdict.Candidate{Source: orInitial(c.Source), Alike: c.Alike, Text: c.Text, Proof: convertSteps(c.Proof)})
	}
	return candidates
}

func convertSteps(saved []savedStep) []verdict.Step {
	var steps []verdict.Step
	for _, s := range saved {
		steps = append(steps, verdict.Step{
			Because: s.Because, Before: orInitial(s.Before), After: orInitial(s.After), Via: orInitial(s.Via),
			Element: s.Element, Group: s.Group, Text: s.Text, Cases: convertCandidates(s.Cases),
		})
	}
	return steps
}

func orInitial(index *int64) int64 {
	if index == nil {
		return verdict.Initial
	}
	return *index
}
