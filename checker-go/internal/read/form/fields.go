package form

import (
	"strings"
	"sync"
	"time"
)

// A field is a part of an event or of a row that has a meaning here.
type field uint8

const (
	indexField field = iota
	timeField
	typeField
	processField
	fField
	valueField
	tagField
	observedField
	finalField
	keyField
	partialField
	inputField
	resultField
	oldField
	newField
	startField
	endField
	durationField
	okField
	swappedField
	// Only rows have these three. An event's :type says all that they could.
	foundField
	unknownField
	errorField
	// ignoredField is known to mean nothing, and otherField is not known.
	ignoredField
	otherField
)

// usualNames has each field's names, best first. The first is what --columns calls it.
var usualNames = [otherField]string{
	indexField:    "index",
	timeField:     "time timestamp ts",
	typeField:     "type outcome status",
	processField:  "process processid client clientid thread threadid worker workerid session sessionid proc pid",
	fField:        "f operation op optype function method action command cmd verb kind",
	valueField:    "value val v",
	tagField:      "tstag",
	observedField: "observed",
	finalField:    "final?",
	keyField:      "key k register",
	partialField:  "partial?",
	inputField:    "input request argument arg args",
	resultField:   "result output response returnvalue returned readvalue",
	oldField:      "old oldvalue expected expectedvalue expect from",
	newField:      "new newvalue to",
	startField:    "start started call called invoke invoked invocation begin t0",
	endField:      "end ended finish finished complete completed completion stop return ret t1",
	durationField: "duration latency elapsed",
	okField:       "ok success succeeded",
	swappedField:  "swapped applied",
	foundField:    "found exists",
	unknownField:  "unknown indeterminate timedout timeout",
	errorField:    "error err",
	ignoredField:  "ignore opid node host server metadata comment note notes description",
}

func (f field) String() string {
	name, _, _ := strings.Cut(usualNames[f], " ")
	return name
}

func (f field) isTime() bool { return f == timeField || startField <= f && f <= durationField }

func unitNamed(name string) time.Duration {
	switch name {
	case "ns", "nanos", "nano", "nanoseconds":
		return time.Nanosecond
	case "us", "µs", "micros", "microseconds":
		return time.Microsecond
	case "ms", "millis", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "seconds":
		return time.Second
	}
	return 0
}

// A column is what a name stands for.
type column struct {
	field field
	// rank decides between two names of one field. The lower wins.
	rank uint8
	// unit is that of a time whose name has one, as start_ms has.
	unit time.Duration
	// mapping has the bit of the field that --columns gave it.
	mapping uint32
}

const (
	// mappedRank is for a name that --columns gives, and exactRank for a field's first name as it stands.
	mappedRank = iota + 1
	exactRank
	// quotedRank is for "type" in EDN, which beside :type is a field of the user's own.
	quotedRank
	usualRank
)

var usualColumns = sync.OnceValue(func() map[string]column {
	columns := map[string]column{}
	for f, names := range usualNames {
		for i, name := range strings.Fields(names) {
			columns[strings.TrimSuffix(name, "?")] = column{field: field(f), rank: usualRank + uint8(i)}
		}
	}
	return columns
})

// appendPlain spells ClientId, client_id and Client ID alike.
func appendPlain(dst, name []byte) []byte {
	for _, c := range name {
		switch {
		case 'A' <= c && c <= 'Z':
			dst = append(dst, c|0x20)
		case strings.IndexByte(" \t_-?()[]:", c) < 0:
			dst = append(dst, c)
		}
	}
	return dst
}

// usualColumn knows the usual names, and start_time_ms and the like.
func usualColumn(plain []byte) column {
	columns := usualColumns()
	if c, ok := columns[string(plain)]; ok {
		return c
	}
	for stem := min(len(plain)-1, len("invocation")); stem >= len("t0"); stem-- {
		c, ok := columns[string(plain[:stem])]
		if string(plain[:stem]) == "returned" {
			c = columns["return"]
		}
		if !ok || !c.field.isTime() {
			continue
		}
		rest := plain[stem:]
		for _, word := range [...]string{"timestamp", "time", "ts", "at"} {
			if hasPrefix(rest, word) {
				rest = rest[len(word):]
				break
			}
		}
		if c.unit = unitNamed(string(rest)); c.unit != 0 || len(rest) == 0 {
			return c
		}
	}
	return column{field: otherField}
}
