package form

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/read/event"
)

// A schema says which field each name stands for.
type schema struct {
	// mapped has the names that --columns gives. Their fields lose their usual names.
	mapped      map[string]column
	isMapped    [otherField]bool
	mappedNames [otherField]string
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
			s.mapped[plain] = column{field: f, rank: mappedRank, unit: unitInName(name), mapping: 1 << f}
			s.mappedNames[f] = name
		}
	}
	return s, nil
}

// CheckMapped refuses a name that --columns gave and the text never had. The
// bits of those that it had are each batch's Mapped.
func (s *schema) CheckMapped(found uint32) *event.Error {
	for f, name := range s.mappedNames[:ignoredField] {
		if name != "" && found&(1<<f) == 0 {
			return &event.Error{
				Cause:  fmt.Sprintf("--columns names %q, and the history has no such column or field", name),
				Advice: "check its spelling, and write one inside an input or an output as input.NAME or output.NAME",
			}
		}
	}
	return nil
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
