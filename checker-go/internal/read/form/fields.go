package form

import (
	"cmp"
	"fmt"
	"slices"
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

// A schema says which field each name stands for.
type schema struct {
	// mapped has the names that --columns gives. Their fields lose their usual names.
	mapped   map[string]column
	isMapped [otherField]bool
	// unit is that of times whose names have none, or 0.
	unit time.Duration
}

func newSchema(list string) (s schema, err error) {
	for role, name := range assignments(list) {
		plain, f := string(appendPlain(nil, []byte(name))), usualColumn(appendPlain(nil, []byte(role))).field
		switch _, taken := s.mapped[plain]; {
		case role == "unit":
			if s.unit = unitNamed(name); s.unit == 0 {
				return s, fmt.Errorf("--columns unit takes ns, us, ms or s, and not %q", name)
			}
			continue
		case f == otherField:
			return s, fmt.Errorf("--columns takes pairs such as key=account,start=sent, and %q is none of %s", cmp.Or(role, name), roleList())
		case taken, s.isMapped[f]:
			return s, fmt.Errorf("--columns names %q or %q twice", role, name)
		case s.mapped == nil:
			s.mapped = map[string]column{}
		}
		if s.isMapped[f] = f != ignoredField; name != "" {
			s.mapped[plain] = column{field: f, rank: mappedRank, unit: unitInName(name)}
		}
	}
	return s, nil
}

// unitInName finds the ms of sent_ms or of Sent (ms).
func unitInName(name string) time.Duration {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune(" _-()[]", r) })
	if len(words) < 2 {
		return 0
	}
	return unitNamed(words[len(words)-1])
}

func roleList() string {
	var roles []string
	for f := range otherField {
		roles = append(roles, strings.TrimSuffix(f.String(), "?"))
	}
	slices.Sort(roles)
	return strings.Join(roles, ", ") + " and unit"
}

func jepsenField(name []byte) field {
	for f, known := range [...]string{"index", "time", "type", "process", "f", "value", "tstag", "observed", "final?", "key"} {
		if string(name) == known {
			return field(f)
		}
	}
	return otherField
}

// column looks a name up. One inside a row's input or output has that as its parent.
func (s *schema) column(parent, name []byte) column {
	if parent == nil && s.mapped == nil { // Jepsen's own fields spare a short run the table of names.
		if f := jepsenField(name); f != otherField {
			return column{field: f, rank: exactRank}
		}
	}
	var room [48]byte
	path := room[:0]
	if parent != nil {
		path = append(appendPlain(path, parent), '.')
	}
	own := len(path)
	path = appendPlain(path, name)
	if c, ok := s.mapped[string(path)]; ok {
		return c
	}
	c := usualColumn(path[own:])
	switch {
	case c.field == otherField, parent != nil:
	case s.isMapped[c.field]:
		c.field = ignoredField
	case c.rank == usualRank && string(name) == c.field.String():
		c.rank = exactRank
	}
	return c
}
