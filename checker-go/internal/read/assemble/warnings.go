package assemble

import "fmt"

const (
	assumedTuples = "Every value is a pair, and no read is invoked with [key nil]. They were read as [key value] tuples. " +
		"Pass --keys tuple to confirm that, or --keys single if one register holds pairs."
	assumedPairs = "Every value is a pair, but no read is invoked with [key nil]. They were read as the values of one register. " +
		"Pass --keys single to confirm that, or --keys tuple if they are [key value] tuples."
	assumedVersions = "Updates are invoked with [nil value], and operations return [number value]. That was read as [version value], " +
		"as in [key [version value]], and not as a CAS or a tuple. The values were checked, and the versions were not."
	assumedInstant = "The history has completions only, and no invocation. Each operation was taken to be instantaneous, in the order " +
		"of the file, so operations that really overlapped may break a level that depends on real time."
)

// A doubt is something about an event that was read one way, and could have
// meant another.
type doubt uint8

const (
	pairValue doubt = iota
	changedValue
	keylessRead
	malformedTag
	uncheckedResult
	timeAgainstOrder
	presumedFault
	lookalike
	unendedRow
	erredRow
	doubtCount
)

var doubtTexts = [doubtCount]string{
	pairValue: "A read or a write has a :value like [a [b c]], which looks like a CAS (%s). It was read as key a holding the pair [b c], " +
		"so a version in [key [version value]] counts as part of the value. Pass --keys tuple to confirm that, or --keys single.",
	changedValue:    "An update was acknowledged with another value than it was invoked with (%s). As in Knossos, the completion's value was used.",
	keylessRead:     "A read of a key returned nil in place of a [key value] tuple (%s). It was taken as a read of nil.",
	malformedTag:    "The :tstag of a CAS is not [tag-read tag-written] (%s). It was ignored.",
	uncheckedResult: "An update came back with a result of its own, such as :observed (%s). Its model gives it none, so the update counts, and that result was not checked.",
	timeAgainstOrder: "By :time, an operation began before one that the file has already completed (%s). " +
		"Real time is the order of the events in the file; sort them by :time if that is the true order.",
	presumedFault: "An :info event with an unknown :f comes from a process that is not :nemesis (%s). It was taken as the nemesis's.",
	lookalike:     "Text outside the events looks like an operation (%s). It was not read as one.",
	erredRow:      "A row has an error, and nothing that says whether it took effect (%s). It was taken as indeterminate.",
	unendedRow:    "The last event has no line end (%s). It was read as it stands; if the file is cut off, its value may be too.",
}

// doubts keeps where each doubt first arose, and how often.
type doubts [doubtCount]struct{ line, count int }

func (d *doubts) note(kind doubt, line int) {
	if d[kind].count++; d[kind].count == 1 {
		d[kind].line = line
	}
}

func (d *doubts) appendTo(warnings []string) []string {
	for kind, seen := range d {
		if seen.count == 0 {
			continue
		}
		where := fmt.Sprintf("line %d", seen.line)
		if seen.count > 1 {
			where += fmt.Sprintf(", and %d more", seen.count-1)
		}
		warnings = append(warnings, fmt.Sprintf(doubtTexts[kind], where))
	}
	return warnings
}
